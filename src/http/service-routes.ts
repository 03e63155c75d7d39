import type { FastifyInstance } from "fastify";
import { z } from "zod";
import type { Services } from "../services/index.ts";
import { openApiOf } from "./openapi.ts";
import { addRoute } from "./route.ts";

/** `waitingFor` names what Garrison is still waiting for. It is ready when there is nothing. */
export function healthRoutes(
  app: FastifyInstance,
  services: Services,
  waitingFor: () => Promise<string[]>,
): void {
  addRoute(app, services, {
    method: "GET",
    path: "/healthz",
    summary: "Whether the process answers",
    guard: "public",
    replies: { 200: { description: "It does.", schema: z.object({ status: z.literal("ok") }) } },
    handle: async () => ({ status: "ok" }),
  });
  addRoute(app, services, {
    method: "GET",
    path: "/readyz",
    summary: "Whether this node is ready for work",
    guard: "public",
    replies: {
      200: { description: "It is.", schema: z.object({ status: z.literal("ready") }) },
      503: { description: "`not_ready`, with what it is waiting for." },
    },
    async handle({ response }) {
      const waiting = await waitingFor();
      if (waiting.length === 0) return { status: "ready" };
      return response.code(503).send({ error: "not_ready", message: `Waiting for ${waiting.join(", ")}.` });
    },
  });
}

export function openApiRoute(app: FastifyInstance, services: Services): void {
  let document: object | undefined;
  addRoute(app, services, {
    method: "GET",
    path: "/openapi.json",
    summary: "This document",
    guard: "public",
    replies: { 200: { description: "An OpenAPI 3.1 document.", schema: z.looseObject({}) } },
    async handle() {
      document ??= openApiOf(app.described);
      return document;
    },
  });
}
