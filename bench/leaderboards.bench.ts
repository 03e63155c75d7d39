import { sql } from "drizzle-orm";
import { DAY, later } from "../src/core/clock.ts";
import { freePort } from "../src/core/ports.ts";
import type { Database } from "../src/db/database.ts";
import { seasons } from "../src/db/schema/leaderboards.ts";
import { PERIODS, weekOf } from "../src/services/leaderboards/periods.ts";
import { STATS, storeDeaths } from "../src/services/leaderboards/tallies.ts";
import { MEMBER } from "../test/support/discord/guild.ts";
import { type Bench, percentile, timed } from "./support/bench.ts";

const FIRST_ID = 76_561_190_000_000_000n;
const PLAYERS = 50_000;

/** All in one wipe and one week, which is the worst case. A few players do much of the killing. */
async function fill({ db, sql: raw }: Database, kills: number): Promise<void> {
  const now = new Date();
  const [wipedAt, week] = [later(now, -DAY), weekOf(now, "UTC").since];
  await db.insert(seasons).values({ server: "main", wipedAt, openedAt: wipedAt });
  await raw`
    insert into players (id, name, first_seen_at, last_seen_at)
    select (${String(FIRST_ID)}::bigint + n)::text, 'Player ' || n, '2020-01-01', '2020-01-01' from generate_series(0, ${PLAYERS}) n`;
  // Building the indexes afterwards is many times quicker than keeping them up.
  const indexes = await raw`select indexname, indexdef from pg_indexes where tablename = 'deaths'`;
  for (const { indexname } of indexes) await raw`drop index ${raw(indexname)}`;
  const someone = (skew: number) =>
    sql`(${String(FIRST_ID)}::bigint + (${PLAYERS} * random() ^ ${skew}::float8)::int)::text`;
  await db.transaction(async (tx) => {
    await tx.execute(sql`set local work_mem = '256MB'`);
    await storeDeaths(
      tx,
      sql`(select now() as at, 'main' as server, ${someone(1)} as victim, ${someone(1.5)} as killer, 'player' as kind,
        null as cause, ${week.toISOString()}::timestamptz as week, ${wipedAt.toISOString()}::timestamptz as wipe
        from generate_series(1, ${kills}::int))`,
    );
  });
  await Promise.all(indexes.map(({ indexdef }) => raw.unsafe(indexdef)));
  await raw`update tallies set suicides = deaths / 10, seconds = kills * 60`;
  await raw`vacuum analyze`;
}

export default async function leaderboards(bench: Bench): Promise<void> {
  const kills = Math.round(10_000_000 * bench.scale);
  const database = await bench.database();
  await fill(database, kills);
  const main = { game: "rust", rcon: { port: await freePort(), password: "bench-password" } };
  const { discord } = await bench.garrison(database, { servers: { main } });
  const ask = (path: string, options: Record<string, string>, expected: string): Promise<number> =>
    timed(async () => {
      const { text } = await discord.command(MEMBER, path, options);
      if (!text.includes(expected)) throw new Error(`/${path} answered: ${text}`);
    });

  await discord.command(MEMBER, "status");
  const [boards, stats]: [number[], number[]] = [[], []];
  for (let round = 0; round < 20; round += 1) {
    for (const stat of STATS)
      for (const period of PERIODS) boards.push(await ask("leaderboard", { stat, period }, "🥇 Player"));
    stats.push(await ask("stats", { player: String(FIRST_ID + BigInt(round ** 3 * 7)) }, "Nemesis"));
  }
  const counted = await timed(
    () =>
      database.sql`select killer_id, count(*) from deaths where server = 'main' group by 1 order by 2 desc limit 15`,
  );
  const over = `${kills.toLocaleString("en-US")} kills`;
  bench.report(`counting ${over} in one query`, counted, "ms");
  bench.report(`/leaderboard over ${over}, median`, percentile(boards, 0.5), "ms");
  bench.report("ratio", counted / percentile(boards, 0.5), "× as fast");
  bench.report(`/leaderboard, the slowest of ${boards.length}`, percentile(boards, 1), "ms", { atMost: 100 });
  bench.report("/stats, median", percentile(stats, 0.5), "ms");
  bench.report("/stats, the slowest, with the leading killer among them", percentile(stats, 1), "ms");
}
