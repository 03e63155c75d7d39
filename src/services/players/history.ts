import { and, count, desc, eq, inArray, sql } from "drizzle-orm";
import { type Db, onlyRow } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import { playerSessions, players } from "../../db/schema/players.ts";
import { stamp } from "../../discord/markdown.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import { plural } from "../../formats/text.ts";
import { type Case, visibleOn } from "../cases/case.ts";
import { caseLine } from "../cases/case-card.ts";

export interface History {
  readonly seen: typeof players.$inferSelect | undefined;
  readonly sessions: number;
  readonly playedMs: number;
  readonly caseCount: number;
  /** Newest first. */
  readonly latestCases: readonly Case[];
}

const CASES_SHOWN = 5;

/** A player's past on these servers, or on all. */
export async function historyOf(
  db: Db,
  playerId: string,
  servers: readonly GameServer[] | undefined,
): Promise<History> {
  const { startedAt, endedAt, server } = playerSessions;
  const playedMs = sql`coalesce(extract(epoch from sum(${endedAt} - ${startedAt})) * 1000, 0)`.mapWith(
    Number,
  );
  const there =
    servers &&
    inArray(
      server,
      servers.map(({ id }) => id),
    );
  const theirs = and(eq(cases.playerId, playerId), visibleOn(servers));
  const [[seen], play, caseCount, latestCases] = await Promise.all([
    db.select().from(players).where(eq(players.id, playerId)),
    db
      .select({ sessions: count(), playedMs })
      .from(playerSessions)
      .where(and(eq(playerSessions.playerId, playerId), there)),
    db.$count(cases, theirs),
    db.select().from(cases).where(theirs).orderBy(desc(cases.id)).limit(CASES_SHOWN),
  ]);
  return { seen, ...onlyRow(play), caseCount, latestCases };
}

export function playWords({ seen, sessions, playedMs }: History): string {
  if (!seen) return "Never seen playing.";
  const times = `First seen ${stamp(seen.firstSeenAt, "d")}, last seen ${stamp(seen.lastSeenAt, "R")}.`;
  return `${times} Played ${formatDuration(playedMs)} in ${plural(sessions, "session")}.`;
}

export function casesField({ caseCount, latestCases }: History): { name: string; value: string } {
  const lines = latestCases.map((entry) => caseLine(entry, { named: false }));
  return { name: `Cases (${caseCount})`, value: lines.join("\n") || "None." };
}
