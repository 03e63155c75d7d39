import { posix } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { Refusal } from "../../../core/refusal.ts";
import { checkedId, type Game, unreadable } from "../../game.ts";
import { STEAM_ID } from "../text.ts";
import { type Monument, parseMonuments } from "./monuments.ts";
import { type Position, parsePosition } from "./position.ts";

type Console = Pick<Game, "run">;

/** What makes one map differ from another. */
export interface MapSettings {
  readonly level: string;
  /** Empty for a map that the game generates. */
  readonly url: string;
  readonly size: number;
  readonly seed: string;
}

async function convar(game: Console, name: string): Promise<string> {
  const value = /^\S+: "(.*)"$/m.exec((await game.run(name)).text)?.[1];
  if (value === undefined) throw unreadable(name);
  return value;
}

export async function readMapSettings(game: Console): Promise<MapSettings> {
  return {
    level: await convar(game, "server.level"),
    url: await convar(game, "server.levelurl"),
    // The game clamps the size when it makes the map, and leaves the setting as it was typed.
    size: Math.min(6000, Math.max(1000, Number(await convar(game, "server.worldsize")) || 4500)),
    seed: await convar(game, "server.seed"),
  };
}

/** The save's name without `.sav`. Its last number is the save protocol, which rises with the monthly update. */
export function saveNameOf({ level, url, size, seed }: MapSettings, protocol: string): string {
  if (url === "") return [level.replaceAll(" ", "").toLowerCase(), size, seed, protocol].join(".");
  return `${posix.parse(unescapeUrl(url.replaceAll("+", " ")).replaceAll("\\", "/")).name}.${protocol}`;
}

export async function readMonuments(game: Console): Promise<Monument[]> {
  return parseMonuments((await game.run("world.monuments")).text);
}

/** Where a player stands or sleeps. */
export async function readPlayerPosition(game: Console, playerId: string): Promise<Position> {
  const position = parsePosition((await game.run(`server.printpos ${checkedId(playerId, STEAM_ID)}`)).text);
  if (position) return position;
  throw new Refusal("not_found", "That player is neither awake nor asleep on this map.");
}
