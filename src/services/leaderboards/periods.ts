import { DateTime } from "luxon";
import type { GameServer } from "../../fleet/game-server.ts";

export const PERIODS = ["wipe", "week", "all"] as const;
export type Period = (typeof PERIODS)[number];

/** One server's totals over one wipe, one week or all time. */
export interface Ledger {
  readonly server: string;
  readonly period: Period;
  readonly since: Date;
}

const EPOCH = new Date(0);

/** A week begins on Monday at midnight in the server's zone. */
export function weekOf(at: Date, timezone: string): { since: Date; until: Date } {
  const monday = DateTime.fromJSDate(at, { zone: timezone }).startOf("week");
  return { since: monday.toJSDate(), until: monday.plus({ weeks: 1 }).toJSDate() };
}

/** A server that has no wipes has one long one. */
export function ledgerOf(
  { id, timezone }: Pick<GameServer, "id" | "timezone">,
  period: Period,
  at: Date,
  wipedAt: Date | undefined,
): Ledger {
  if (period === "week") return { server: id, period, since: weekOf(at, timezone).since };
  return { server: id, period, since: (period === "wipe" && wipedAt) || EPOCH };
}
