import { plural } from "../../formats/text.ts";
import type { PoolEvent } from "./pack.ts";

/** How things stand on a server when an event is drawn. */
export interface Situation {
  readonly players: number;
  /** From 1. Undefined for a game that does not say when its world was made. */
  readonly day: number | undefined;
  /** The Discord roles of the linked players who are online. */
  readonly roles: ReadonlySet<string>;
  /** The events that have run in this wipe. */
  readonly seen: ReadonlySet<string>;
}

/** Why an event cannot be drawn now. Undefined if it can. */
export function obstacleTo(
  { script, allowed }: Pick<PoolEvent, "script" | "allowed">,
  { players, day, roles, seen }: Situation,
): string | undefined {
  const { minPlayers, maxPlayers, fromDay, untilDay } = allowed;
  if (seen.has(script.id)) return "has been seen in this wipe";
  if (players < minPlayers) return `needs ${plural(minPlayers, "player")} online`;
  if (maxPlayers !== undefined && players > maxPlayers)
    return `is for up to ${plural(maxPlayers, "player")} online`;
  if (fromDay !== undefined && (day === undefined || day < fromDay))
    return `waits for day ${fromDay} of the wipe`;
  if (untilDay !== undefined && (day === undefined || day > untilDay))
    return `runs only until day ${untilDay} of the wipe`;
  if (allowed.roles.length > 0 && !allowed.roles.some((role) => roles.has(role)))
    return "needs a linked player online who has its role";
  return undefined;
}
