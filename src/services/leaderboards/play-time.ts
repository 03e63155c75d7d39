import { isNull, sql } from "drizzle-orm";
import { type Clock, DAY, later, MINUTE } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { rowsOf } from "../../db/rows.ts";
import { seasons, tallies } from "../../db/schema/leaderboards.ts";
import { playerSessions, players } from "../../db/schema/players.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { ledgerOf, weekOf } from "./periods.ts";
import { lockTallies } from "./tallies.ts";

interface PlayTimeDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
}

/** A session is written a little after the moment that it speaks of. */
const OVERLAP = 2 * MINUTE;

/** Keeps the leaderboards' play time in step with the sessions. It adds them up afresh, so a repeat is harmless. */
export class PlayTime extends Loop {
  #countedAt: Date | undefined;

  constructor(private readonly parts: PlayTimeDeps) {
    super("Counting play time", parts, () => this.count().then(() => MINUTE));
  }

  /** For the players who have been seen since an instant, which by default is the last count. */
  async count(since?: Date): Promise<void> {
    const { db, clock } = this.parts;
    const now = clock.now();
    const from = since ?? later(this.#countedAt ?? later(now, -DAY), -OVERLAP);
    const seen = sql`${players.lastSeenAt} >= ${from.toISOString()}`;
    if ((await db.$count(players, seen)) > 0) {
      const ledgers = rowsOf(
        await this.#ledgers(from, now),
        sql`server text, period text, since timestamptz, until timestamptz`,
      );
      await db.transaction(async (tx) => {
        await lockTallies(tx);
        // A total never falls, so it outlives the sessions that it was made from.
        await tx.execute(sql`
          insert into ${tallies} as old (player_id, server, period, since, seconds)
          select player_id, server, period, since,
            sum(extract(epoch from least(ended_at, until) - greatest(started_at, since)))
          from ${players} join ${playerSessions} on player_id = id join ${ledgers} as ledger using (server)
          where ${seen} and ended_at > since and started_at < coalesce(until, 'infinity')
          group by 1, 2, 3, 4
          on conflict (player_id, server, period, since) do update set seconds = excluded.seconds
          where excluded.seconds > old.seconds`);
      });
    }
    this.#countedAt = now;
  }

  /** The week that has just ended gets its last minute too. */
  async #ledgers(from: Date, now: Date): Promise<object[]> {
    const { db, fleet } = this.parts;
    const current = await db.select().from(seasons).where(isNull(seasons.endedAt));
    const wipes = new Map(current.map(({ server, wipedAt }) => [server, wipedAt]));
    const zones = new Set(fleet.all.map(({ timezone }) => timezone));
    const weeks = new Map([...zones].map((zone) => [zone, [weekOf(now, zone), weekOf(from, zone)]]));
    return fleet.all.flatMap((server) => [
      ledgerOf(server, "all", now, undefined),
      ledgerOf(server, "wipe", now, wipes.get(server.id)),
      ...(weeks.get(server.timezone) ?? [])
        .filter(({ until }, index) => index === 0 || until <= now)
        .map((week) => ({ server: server.id, period: "week", ...week })),
    ]);
  }
}
