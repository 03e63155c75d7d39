import { z } from "zod";
import { isRefusal } from "../../../core/refusal.ts";
import { singleLine, truncate } from "../../../formats/text.ts";
import { ENGLISH } from "../../../messages/catalogue.ts";
import { checkedId, type Game } from "../../game.ts";
import { parseJsonReply } from "../replies.ts";
import { STEAM_ID } from "../text.ts";
import type { Stack } from "./stack.ts";

export interface Handover {
  readonly outcome: "delivered" | "returned" | "unknown";
  /** The game's own name for what it gave, or why it did not. */
  readonly note: string;
}

/** Deliveries are stored with it and looked up by it, so its English must not change. */
export const INVENTORY_FULL: string = ENGLISH.causeInventoryFull;

const GAVE = /^\s*\[ServerVar\] giving .* (\d+) x (.+)$/s;
const FAILURES: ReadonlyMap<string, string> = new Map([
  ["Couldn't find player!", ENGLISH.causeAbsent],
  ["Invalid Item!", ENGLISH.causeNoSuchItem],
  ["Couldn't give item (inventory full?)", INVENTORY_FULL],
]);

const playerHealth = z.array(z.object({ SteamID: z.string(), Health: z.number().optional() }));

/** The game also gives items to a player who is dead, and they vanish at the respawn. */
export async function canReceive(game: Pick<Game, "run">, playerId: string): Promise<boolean> {
  const listed = parseJsonReply(
    playerHealth,
    (await game.run("playerlist")).frames.at(-1) ?? "",
    "player list",
  );
  return listed.some(({ SteamID, Health = 1 }) => SteamID === playerId && Health > 0);
}

/** Whole frames are compared, so that a player's name cannot pass for an answer. */
export function readHandover(frames: readonly string[], amount: number): Handover {
  for (const frame of frames) {
    const [, given, name] = GAVE.exec(frame) ?? [];
    if (name && Number(given) === amount) return { outcome: "delivered", note: name.trim() };
    const failure = FAILURES.get(frame.trim());
    if (failure) return { outcome: "returned", note: failure };
  }
  const answer = truncate(singleLine(frames.join(" ")), 200) || "nothing";
  return { outcome: "unknown", note: `the game answered ${answer}` };
}

/**
 * The player must be online, or the game would take the id for the start of someone's name. The short name must
 * be exact, or the game would give the first item whose name holds it.
 */
export async function handOver(
  game: Pick<Game, "run" | "quote">,
  playerId: string,
  { shortName, amount, skinId = "0" }: Stack,
): Promise<Handover> {
  const command = `inventory.giveto ${checkedId(playerId, STEAM_ID)} ${game.quote(shortName)} ${amount} ${skinId}`;
  try {
    return readHandover((await game.run(command)).frames, amount);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return error.code === "offline"
      ? { outcome: "returned", note: ENGLISH.causeOffline }
      : { outcome: "unknown", note: "the game did not answer" };
  }
}

/**
 * The game tops up the stacks that a player has before it finds no slot for the rest, and then says only that the
 * inventory is full. One item cannot fit in part, so if it is refused, nothing was given.
 */
export async function handOverWarily(
  game: Pick<Game, "run" | "quote">,
  playerId: string,
  stack: Stack,
): Promise<Handover> {
  const first = await handOver(game, playerId, { ...stack, amount: 1 });
  if (first.outcome !== "delivered" || stack.amount === 1) return first;
  const rest = await handOver(game, playerId, { ...stack, amount: stack.amount - 1 });
  if (rest.outcome === "delivered") return rest;
  return { outcome: "unknown", note: `only the first is known to have arrived, and then ${rest.note}` };
}
