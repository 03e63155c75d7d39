import { DateTime } from "luxon";
import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import { type Ban, type Player, type ServerInfo, unreadable } from "../game.ts";
import { STEAM_ID } from "./text.ts";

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
  const [month, day, year = 0, hour, minute, second] = text.match(/\d{1,4}/g)?.map(Number) ?? [];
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

const banList = z.array(
  z.object({
    steamid: z.string(),
    username: z.string().nullish(),
    notes: z.string().nullish(),
    expiry: z.number(),
  }),
);

/** Unix seconds, as the game gives the end of a ban. An end that no date can hold is as good as none. */
export function banEnd(expiry: number): Date | undefined {
  return expiry > 0 && expiry < Date.UTC(9999, 0) / SECOND ? new Date(expiry * SECOND) : undefined;
}

/** Cuts a list down to one player's entry, where it is laid out as the game does it. */
function narrowedTo(playerId: string, list: string): string {
  if (!list.startsWith("[")) return list;
  const at = list.indexOf(playerId);
  if (at < 0) return "[]";
  if (list.includes(playerId, at + 1)) return list;
  const flatEntry = /\{\s*"steamid":(?:[^"{}]|"(?:[^"\\]|\\.)*")*\}/y;
  flatEntry.lastIndex = Math.max(0, list.lastIndexOf("{", at));
  const [entry] = flatEntry.exec(list) ?? [];
  return entry?.includes(playerId) ? `[${entry}]` : list;
}

/** With `playerId`, the rest of a long list is not parsed. */
export function parseBans(list: string, playerId?: string): Ban[] {
  const text = playerId === undefined ? list : narrowedTo(playerId, list);
  // The id is a bare number that a double would round. Inside a string, the key's quotes would be escaped.
  const exact = text.replace(/(?<!\\)("steamid":\s*)(\d+)/g, '$1"$2"');
  return parseJsonReply(banList, exact, "ban list")
    .filter(({ steamid }) => (playerId === undefined ? STEAM_ID.test(steamid) : steamid === playerId))
    .map(({ steamid, username, notes, expiry }) => ({
      player: { id: steamid, name: username ?? "" },
      reason: notes ?? "",
      until: banEnd(expiry),
    }));
}
