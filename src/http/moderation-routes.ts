import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { SECOND } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import { reportFields, reportOf } from "../games/rust/events.ts";
import { STEAM_ID } from "../games/rust/text.ts";
import type { Services } from "../services/index.ts";
import { addRoute } from "./route.ts";

const steamId = z.string().regex(STEAM_ID, "must be a 17-digit Steam id");

const centralBan = z.object({
  steamId: z.string(),
  reason: z.string(),
  expiryDate: z.int().describe("Unix seconds, or 0 for a permanent ban."),
});

/** Feedback may carry a screenshot. */
const LARGEST_REPORT = 4 * 1024 * 1024;

function readData(json: string): z.infer<typeof reportFields> {
  try {
    return reportFields.parse(JSON.parse(json));
  } catch {
    throw new Refusal("invalid_input", "The field data must be the game's report as JSON.");
  }
}

export function moderationRoutes(app: FastifyInstance, services: Services): void {
  const { banLists, reportIntake } = services;

  addRoute(app, services, {
    method: "GET",
    path: "/v1/bans/:secret/:steamid",
    summary: "Rust's centralised bans: whether a player is banned on the server that has this secret",
    guard: { secret: "the server's moderation.bansSecret, in the path" },
    params: z.object({ secret: z.string(), steamid: steamId }),
    replies: {
      200: { description: "The player is banned.", schema: centralBan },
      401: { description: "No server has that secret." },
      404: { description: "The player is not banned." },
    },
    async handle({ params, response }) {
      const ban = await banLists.lookUp(params.secret, params.steamid);
      if (!ban) return response.code(404).send({ error: "not_found", message: "That player is not banned." });
      return {
        steamId: ban.playerId,
        reason: ban.reason,
        expiryDate: Math.ceil((ban.until?.getTime() ?? 0) / SECOND),
      };
    },
  });

  addRoute(app, services, {
    method: "POST",
    path: "/v1/reports/:server",
    summary: "Rust's F7 reports",
    guard: { secret: "the server's moderation.reportsKey, in the field key" },
    params: z.object({ server: z.string() }),
    form: true,
    bodyLimit: LARGEST_REPORT,
    body: z.object({
      userid: steamId.describe("The reporter."),
      key: z.string().optional(),
      data: z.string().describe("JSON with Subject, Message, Type, TargetId and TargetName."),
    }),
    replies: {
      200: {
        description: "It is stored, now or before.",
        schema: z.object({ status: z.literal("received") }),
      },
      401: { description: "The key is wrong, or the server has none." },
      409: { description: "That player has made too many reports." },
    },
    async handle({ params, body }) {
      const server = reportIntake.serverWithKey(params.server, body.key);
      await reportIntake.fromGame(
        server,
        reportOf({ id: body.userid, name: body.userid }, readData(body.data)),
      );
      return { status: "received" };
    },
  });
}
