import { and, desc, eq, gt, lt, type SQL, sql } from "drizzle-orm";
import { DAY, later } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { deaths, tallies } from "../../db/schema/leaderboards.ts";
import { players } from "../../db/schema/players.ts";
import { takeTurn } from "../../db/turns.ts";
import type { Ledger } from "./periods.ts";

export const STATS = ["kills", "deaths", "kd", "suicides", "playtime"] as const;
export type Stat = (typeof STATS)[number];

export type Tally = typeof tallies.$inferSelect;
export type Standing = Tally & { readonly name: string; readonly rank: number };

export const COLUMNS = {
  kills: "kills",
  deaths: "deaths",
  kd: "ratio",
  suicides: "suicides",
  playtime: "seconds",
} as const satisfies Record<Stat, keyof Tally>;

/** What `storeDeaths` selects from. `week` and `wipe` are when those began. */
export const DEATH_COLUMNS: SQL = sql`at timestamptz, server text, victim text, killer text, kind text, cause text, week timestamptz, wipe timestamptz`;

/** Writers of totals take turns, because two that meet the same rows in different orders would deadlock. */
export async function lockTallies(tx: Db): Promise<void> {
  await takeTurn(tx, "tallies");
}

/** Stores deaths, and counts each in its wipe, its week and all time. */
export async function storeDeaths(tx: Db, source: SQL): Promise<void> {
  await lockTallies(tx);
  await tx.execute(sql`
    with death as ${source}, stored as (
      insert into ${deaths} (at, server, victim_id, killer_id, kind, cause)
      select at, server, victim, killer, kind, cause from death
    ), share as (
      select player, server, week, wipe, sum(kills) as kills, sum(deaths) as deaths, sum(suicides) as suicides
      from death, lateral (
        values (victim, 0, (kind <> 'suicide')::int, (kind = 'suicide')::int), (killer, 1, 0, 0)
      ) as part(player, kills, deaths, suicides)
      where player is not null
      group by 1, 2, 3, 4
    )
    insert into ${tallies} as old (player_id, server, period, since, kills, deaths, suicides)
    select player, server, period, since, sum(kills), sum(deaths), sum(suicides)
    from share, lateral (values ('wipe', wipe), ('week', week), ('all', 'epoch'::timestamptz)) as ledger(period, since)
    group by 1, 2, 3, 4
    on conflict (player_id, server, period, since) do update
      set kills = old.kills + excluded.kills, deaths = old.deaths + excluded.deaths, suicides = old.suicides + excluded.suicides`);
}

function within({ server, period, since }: Ledger): SQL | undefined {
  return and(eq(tallies.server, server), eq(tallies.period, period), eq(tallies.since, since));
}

/** The best, read off an index. Players who are level share a rank. */
export async function leadersOf(db: Db, ledger: Ledger, stat: Stat, count: number): Promise<Standing[]> {
  const column = COLUMNS[stat];
  const rows = await db
    .select({ tally: tallies, name: players.name })
    .from(tallies)
    .leftJoin(players, eq(players.id, tallies.playerId))
    .where(and(within(ledger), gt(tallies[column], 0)))
    .orderBy(desc(tallies[column]), tallies.playerId)
    .limit(count);
  return rows.map(({ tally, name }) => ({
    ...tally,
    name: name ?? tally.playerId,
    rank: rows.findIndex((other) => other.tally[column] === tally[column]) + 1,
  }));
}

/** The rank is by kills, and undefined for a player who has none. */
export async function tallyOf(
  db: Db,
  ledger: Ledger,
  playerId: string,
): Promise<{ tally: Tally; rank: number | undefined }> {
  const nothing = { ...ledger, playerId, kills: 0, deaths: 0, suicides: 0, seconds: 0, ratio: 0 };
  const [tally = nothing] = await db
    .select()
    .from(tallies)
    .where(and(within(ledger), eq(tallies.playerId, playerId)));
  if (tally.kills === 0) return { tally, rank: undefined };
  return { tally, rank: 1 + (await db.$count(tallies, and(within(ledger), gt(tallies.kills, tally.kills)))) };
}

export interface Rival {
  readonly name: string;
  readonly count: number;
}

/** Who killed the player most often (`killerId`), or whom the player did (`victimId`). */
export async function rivalOf(
  db: Db,
  server: string,
  playerId: string,
  role: "killerId" | "victimId",
): Promise<Rival | undefined> {
  const own = role === "killerId" ? deaths.victimId : deaths.killerId;
  const count = sql`count(*)`.mapWith(Number);
  const [rival] = await db
    .select({ name: players.name, count })
    .from(deaths)
    .innerJoin(players, eq(players.id, deaths[role]))
    .where(and(eq(own, playerId), eq(deaths.server, server)))
    .groupBy(players.id)
    .orderBy(desc(count), players.id)
    .limit(1);
  return rival;
}

export async function pruneDeaths(db: Db, now: Date, keepMs: number): Promise<void> {
  await db.delete(deaths).where(lt(deaths.at, later(now, -keepMs)));
  await db.delete(tallies).where(and(eq(tallies.period, "week"), lt(tallies.since, later(now, -28 * DAY))));
}
