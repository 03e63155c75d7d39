import { DateTime } from "luxon";
import { z } from "zod";
import { type Player, type ServerInfo, unreadable } from "../game.ts";

/** Reads the JSON inside a reply. Fields that later builds add are ignored. */
export function parseJsonReply<Parsed>(schema: z.ZodType<Parsed>, text: string, what: string): Parsed {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw unreadable(what);
  }
}

const serverInfo = z.object({
  Hostname: z.string(),
  MaxPlayers: z.number(),
  Players: z.number(),
  Queued: z.number(),
  Joining: z.number(),
  EntityCount: z.number(),
  Uptime: z.number(),
  Map: z.string(),
  Framerate: z.number(),
  Memory: z.number(),
  Restarting: z.boolean(),
  SaveCreatedTime: z.string(),
  Protocol: z.string().optional(),
});

export interface RustInfo extends ServerInfo {
  /** Stays true after a cancelled restart, so by itself it proves nothing. */
  readonly restartFlag: boolean;
}

/** `MM/dd/yyyy HH:mm:ss` in UTC. Before a world is loaded, the year is 1. */
function parseSaveTime(text: string): Date | undefined {
  const [month, day, year = 0, hour, minute, second] = text.split(/\D/).map(Number);
  const time =
    year >= 2013
      ? DateTime.fromObject({ year, month, day, hour, minute, second }, { zone: "utc" })
      : undefined;
  return time?.isValid ? time.toJSDate() : undefined;
}

export function parseServerInfo(text: string): RustInfo {
  const info = parseJsonReply(serverInfo, text, "serverinfo");
  return {
    hostname: info.Hostname,
    players: info.Players,
    maxPlayers: info.MaxPlayers,
    queued: info.Queued,
    joining: info.Joining,
    map: info.Map,
    uptimeSeconds: info.Uptime,
    frameRate: info.Framerate,
    memoryMb: info.Memory,
    entities: info.EntityCount,
    wipedAt: parseSaveTime(info.SaveCreatedTime),
    protocol: info.Protocol,
    restartFlag: info.Restarting,
  };
}

const playerList = z.array(
  z.object({
    SteamID: z.string(),
    DisplayName: z.string(),
    Ping: z.number().optional(),
    Address: z.string().optional(),
    ConnectedSeconds: z.number().optional(),
  }),
);

export function parsePlayerList(text: string): Player[] {
  return parseJsonReply(playerList, text, "player list").map((player) => ({
    id: player.SteamID,
    name: player.DisplayName,
    ping: player.Ping,
    connectedSeconds: player.ConnectedSeconds,
    address: player.Address?.replace(/:\d+$/, ""),
  }));
}

const consoleTail = z.array(z.object({ Message: z.string() }));

export function parseConsoleTail(text: string): string[] {
  return parseJsonReply(consoleTail, text, "console history").map((entry) => entry.Message);
}
