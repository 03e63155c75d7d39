import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { reportedMods } from "../games/schedule1/verdict.ts";
import type { Services } from "../services/index.ts";
import { addRoute } from "./route.ts";

const report = z.object({
  server: z.string().max(100).optional().describe("May be left out if there is one Schedule I server."),
  mods: reportedMods.describe("The client's mods, in the order in which it reports them."),
  steamId: z
    .string()
    .regex(/^\d{17}$/)
    .optional()
    .describe("The player, who passes if permissions.toml lets them skip verification."),
});

export function pluginsRoutes(app: FastifyInstance, services: Services): void {
  addRoute(app, services, {
    method: "POST",
    path: "/v1/mods/verify",
    summary: "Whether a Schedule I server would let a client with these mods join",
    guard: { permission: "mods.view" },
    body: report,
    replies: {
      200: { description: "The verdict.", schema: z.object({ allowed: z.boolean(), reason: z.string() }) },
      404: { description: "There is no such server." },
    },
    handle: ({ actor, body }) => services.mods.verify(actor, body),
  });
}
