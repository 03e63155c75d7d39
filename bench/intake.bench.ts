import type { Sql } from "postgres";
import { MINUTE, SECOND, systemClock, waitFor } from "../src/core/clock.ts";
import { onlyRow } from "../src/db/database.ts";
import { MEMBER } from "../test/support/discord/guild.ts";
import { type Bench, percentile, type RunningGarrison, timed } from "./support/bench.ts";
import { flood, freshEvents, MOD, sendBatch } from "./support/telemetry-load.ts";

const PASSWORD = "bench-password";
const ROUNDS = 10;
const WARM_UPS = 2;
const ROUND = 3 * SECOND;

interface Rig {
  readonly sql: Sql;
  readonly garrison: RunningGarrison;
  readonly bareUrl: string;
}

interface Comparison {
  /** In events a second. */
  readonly ours: number;
  readonly bare: number;
  readonly statusMs: readonly number[];
  readonly acknowledged: number;
  /** The longest that the figures took to catch up after a round. */
  readonly lagMs: number;
}

async function countOf(sql: Sql, table: string): Promise<number> {
  return onlyRow(await sql`select count(*)::int as count from ${sql(table)}`).count;
}

async function askStatusDuring(load: Promise<unknown>, { discord }: RunningGarrison): Promise<number[]> {
  const over = new AbortController();
  void load.then(Boolean, Boolean).then(() => over.abort());
  const samples: number[] = [];
  for (; !over.signal.aborted; await systemClock.sleep(100, over.signal)) {
    const began = performance.now();
    const { text } = await discord.command(MEMBER, "status");
    samples.push(performance.now() - began);
    if (!text.includes("20/100")) throw new Error(`/status answered: ${text}`);
  }
  return samples;
}

/** The two take turns, so that whatever else the machine does falls on both. The first rounds only warm them up. */
async function compare({ sql, garrison, bareUrl }: Rig, size: number, senders: number): Promise<Comparison> {
  const [ours, bare] = [
    { calls: 0, ms: 0 },
    { calls: 0, ms: 0 },
  ];
  const statusMs: number[] = [];
  let [acknowledged, lagMs] = [0, 0];
  const rolledUp = async (): Promise<boolean> => (await countOf(sql, "telemetry_backlog")) === 0;
  for (let round = -WARM_UPS; round < ROUNDS; round += 1) {
    const load = flood(senders, ROUND, () => sendBatch(garrison.url, size));
    const [mine, samples] = await Promise.all([load, askStatusDuring(load, garrison)]);
    lagMs = Math.max(lagMs, await timed(() => waitFor(systemClock, rolledUp, { timeoutMs: MINUTE })));
    const theirs = await flood(senders, ROUND, () => sendBatch(bareUrl, size));
    acknowledged += mine.calls * size;
    if (round < 0) continue;
    statusMs.push(...samples);
    for (const key of ["calls", "ms"] as const) {
      ours[key] += mine[key];
      bare[key] += theirs[key];
    }
  }
  const rate = ({ calls, ms }: typeof ours): number => (calls * size * SECOND) / ms;
  return { ours: rate(ours), bare: rate(bare), statusMs, acknowledged, lagMs };
}

async function databaseLimit(sql: Sql): Promise<number> {
  const events = freshEvents(100);
  const insert = "insert into bare_events (event) select jsonb_array_elements($1::text::jsonb)";
  const { calls, ms } = await flood(8, ROUND, () => sql.unsafe(insert, [events], { prepare: true }));
  return (calls * 100 * SECOND) / ms;
}

export default async function intake(bench: Bench): Promise<void> {
  const database = await bench.database();
  const { sql } = database;
  await sql`create table bare_events (id bigint generated always as identity primary key, event jsonb not null)`;
  const [port] = JSON.parse(
    await bench.firstLineOf("game-servers.ts", [await bench.folder(), "1", PASSWORD]),
  );
  const [bareUrl, garrison] = await Promise.all([
    bench.firstLineOf("bare-ingest.ts", [database.url]),
    bench.garrison(database, {
      servers: { main: { game: "rust", rcon: { port, password: PASSWORD } } },
      telemetry: { applicants: { [MOD]: { retention: "90d" } } },
    }),
  ]);

  let total = 0;
  for (const [size, senders, atLeast] of [
    [100, 16, 0.7],
    [1, 64, 1],
  ] as const) {
    const { ours, bare, statusMs, acknowledged, lagMs } = await compare(
      { sql, garrison, bareUrl },
      size,
      senders,
    );
    total += acknowledged;
    console.log(`  Batches of ${size}, from ${senders} senders`);
    bench.report("  bare route", bare, "events/s");
    bench.report("  Garrison", ours, "events/s");
    bench.report("  ratio", ours / bare, "×", { atLeast });
    bench.report("  /status meanwhile, p99", percentile(statusMs, 0.99), "ms", { atMost: 250 });
    bench.report("  figures up to date, after the load ends", lagMs, "ms");
  }
  const stored = await countOf(sql, "telemetry_events");
  if (stored !== total) throw new Error(`${total} events were acknowledged, and ${stored} are stored`);
  bench.report("Postgres alone, in inserts of 100", await databaseLimit(sql), "events/s");
}
