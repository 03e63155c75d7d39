import type { Sql } from "postgres";
import { MINUTE, systemClock, waitFor } from "../src/core/clock.ts";
import { dayOf } from "../src/services/telemetry/days.ts";
import { backlogOf, PROMOTED_COLUMNS } from "../src/services/telemetry/store/statements.ts";
import { ADMIN, ROLES } from "../test/support/discord/guild.ts";
import { type Bench, percentile, type RunningGarrison, timed } from "./support/bench.ts";
import { MOD } from "./support/telemetry-load.ts";

const DAYS = 30;
const EVENTS_PER_SESSION = 25;
const INSTALLS = 50_000;
const SAMPLES = 40;

/**
 * Adds sessions to one day, straight in Postgres, since intake would need minutes. Garrison rolls them up as it does
 * any others. The raw text, which the overview never reads, is left short.
 */
const SEED = `
  with stored as (
    insert into telemetry_events (key, day, at, received_at, applicant, raw, ${PROMOTED_COLUMNS})
    select lpad(to_hex(visit::bigint * 100 + step), 32, '0')::uuid, $1::int, at, at, '${MOD}', '{}',
      case when failed then 'exception' when step = 1 then 'session_start' else 'card_played' end,
      install, session, '1.' || $1::int / 7, '0.5.11', '0.107.1', 'Windows', 'eng',
      case when failed then 'error ' || visit % 200 end, case when failed then 'System.Exception' end, null
    from (
      select visit, md5('install ' || visit % ${INSTALLS}) as install, md5('session ' || visit) as session,
        to_timestamp($1::int * 86400.0) as at
      from generate_series($2::int + $1::int % ${DAYS}, $3::int - 1, ${DAYS}) as visit offset 0
    ) as visits, generate_series(1, ${EVENTS_PER_SESSION}) as step,
      lateral (select step = ${EVENTS_PER_SESSION} and visit % 7 = 0 as failed) as luck
    returning *
  ) ${backlogOf("stored", true)}`;

async function seed(sql: Sql, fromEvents: number, toEvents: number): Promise<void> {
  const [from, to] = [fromEvents / EVENTS_PER_SESSION, toEvents / EVENTS_PER_SESSION];
  const days = Array.from({ length: DAYS }, (_, ago) => dayOf(Date.now()) - ago);
  const work = async (): Promise<void> => {
    for (let day = days.pop(); day; day = days.pop()) await sql.unsafe(SEED, [day, from, to]);
  };
  await Promise.all([work(), work()]);
  const rolledUp = async (): Promise<boolean> =>
    (await sql`select from telemetry_backlog limit 1`).length === 0;
  await waitFor(systemClock, rolledUp, { timeoutMs: 5 * MINUTE });
}

function timeOverview({ discord }: RunningGarrison, events: number): Promise<number> {
  return timed(async () => {
    const { text } = await discord.command(ADMIN, "telemetry overview");
    if (!text.includes(`${events.toLocaleString("en-US")} events kept`))
      throw new Error(`The overview is: ${text}`);
  });
}

export default async function overview(bench: Bench): Promise<void> {
  const database = await bench.database();
  const { sql } = database;
  for (let ago = 0; ago < DAYS; ago += 1)
    await sql`select telemetry_partition(${MOD}, ${dayOf(Date.now()) - ago}, 1)`;
  const garrison = await bench.garrison(database, {
    staff: { admin: { roles: [ROLES.admin], allow: ["*"] } },
    telemetry: { applicants: { [MOD]: { retention: "90d" } } },
  });
  let kept = 0;
  for (const events of [500_000 * bench.scale, 5_000_000 * bench.scale]) {
    await seed(sql, kept, events);
    const first = await timeOverview(garrison, events);
    const samples: number[] = [];
    while (samples.length < SAMPLES) samples.push(await timeOverview(garrison, events));
    const naive = await timed(
      () =>
        sql`select day, count(*), count(distinct install), count(error) from telemetry_events group by day`,
    );
    console.log(`  /telemetry overview with its chart, at ${events.toLocaleString("en-US")} events`);
    bench.report("  first call", first, "ms", { atMost: 200 });
    bench.report("  median", percentile(samples, 0.5), "ms", { atMost: 200 });
    bench.report("  p95", percentile(samples, 0.95), "ms", { atMost: 200 });
    bench.report("  one query for daily figures over the raw table", naive, "ms");
    bench.report("  ratio", percentile(samples, 0.5) / naive, "×");
    kept = events;
  }
}
