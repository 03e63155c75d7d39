import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { leavesOf } from "../dispatch/command.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import type { Services } from "../services/index.ts";
import { addRoute } from "./route.ts";

const TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8";

export function metricsRoute(app: FastifyInstance, services: Services, dispatcher: Dispatcher): void {
  const { metrics } = services;
  // A caller can make a name up, and each would be a new series.
  const known = new Set(leavesOf(dispatcher.commands).map(([path]) => `/${path}`));
  dispatcher.events.on("handled", ({ name, code, ms }) => {
    const unlisted = name.startsWith("/") ? "unknown" : "button";
    metrics.commandHandled(known.has(name) ? name : unlisted, code, ms);
  });
  addRoute(app, services, {
    method: "GET",
    path: "/metrics",
    summary: "Metrics for Prometheus",
    guard: "loopback or token",
    replies: { 200: { description: "Prometheus's text format.", schema: z.string(), type: "text/plain" } },
    handle: async ({ response }) => response.type(TEXT_FORMAT).send(await metrics.read()),
  });
}
