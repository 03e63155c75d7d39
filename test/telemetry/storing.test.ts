import { once } from "node:events";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { DAY } from "../../src/core/clock.ts";
import { type Database, isOutage } from "../../src/db/database.ts";
import { readBatch } from "../../src/services/telemetry/intake/batch.ts";
import { judge } from "../../src/services/telemetry/intake/event.ts";
import { interestOf } from "../../src/services/telemetry/intake/interest.ts";
import { PROMOTED } from "../../src/services/telemetry/intake/promotion.ts";
import { Grouping } from "../../src/services/telemetry/store/alike.ts";
import { BulkWriter } from "../../src/services/telemetry/store/bulk-writer.ts";
import { EventStore } from "../../src/services/telemetry/store/event-store.ts";
import { freshDatabase } from "../support/database.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { batch, crash, event } from "./support.ts";

const scope = thisSuite();
const NOW = Date.now();
let sql: Database["sql"];

beforeAll(async () => {
  ({ sql } = await freshDatabase(scope));
});

const store = () => new EventStore({ sql, log: console });

async function sound(id: string, events: object[]) {
  const applicant = { id, versionProperty: "mod_version", posthog: {} };
  const read = await readBatch(Buffer.from(batch(id, events)), interestOf([applicant]), String);
  return read.events.map((each) => judge(each, applicant, NOW));
}

const many = (id: string, count: number) =>
  sound(
    id,
    Array.from({ length: count }, () => event(id)),
  );

async function countsOf(id: string) {
  const [counts] = await sql`select
    (select count(*)::int from telemetry_events where applicant = ${id}) as stored,
    (select coalesce(sum(events), 0)::int from telemetry_backlog where applicant = ${id}) as counted,
    (select count(*)::int from telemetry_forwarding where applicant = ${id}) as forwarded`;
  return Object.values(counts);
}

test("writing in bulk leaves the rows that writing a few at a time does", async () => {
  const times = [NOW - 3 * DAY, NOW - 1, Date.parse("1969-07-20T20:17:40.123Z"), NOW + 400 * DAY];
  const events = await sound(
    "same",
    Array.from({ length: 120 }, (_, n) => {
      const properties = {
        session_id: n % 7 ? `s${n % 3}` : null,
        platform: ["é😀", "", "\\N"][n % 3],
        mod_version: n % 2,
      };
      const rest = {
        timestampUtc: new Date(times[n % 4]).toISOString(),
        payload: n === 7 ? "ü".repeat(1_000_000) : {},
      };
      return n % 5
        ? event("same", properties, rest)
        : crash("same", `Draw${n % 2}`, properties, { timestampUtc: rest.timestampUtc });
    }),
  );
  const takeAll = () =>
    sql.begin(async (tx) => {
      await tx`select set_config('garrison.deleting', 'on', true)`;
      const taken = (table: string, select: string) =>
        tx.unsafe(`with taken as (delete from telemetry_${table} returning *) ${select}`).values();
      return [
        [...(await taken("events", "select md5(taken::text) from taken order by key"))],
        [...(await taken("forwarding", "select applicant, day, key from taken order by key"))],
        [
          ...(await taken(
            "backlog",
            `select min(first_at), max(last_at), sum(events), quiet, applicant, ${PROMOTED} from taken
          group by quiet, applicant, ${PROMOTED}, telemetry_day(first_at) order by ${PROMOTED}, 1`,
          )),
        ],
      ];
    });
  for (let from = 0; from < events.length; from += 10) await store().append(events.slice(from, from + 10));
  const merged = await takeAll();
  expect(merged[0]).toHaveLength(120);
  expect(await new BulkWriter(sql).write(events)).toBe(true);
  expect(await takeAll()).toEqual(merged);
});

test("a time is written to the millisecond", async () => {
  const times = fc.sample(fc.integer({ min: 0, max: Date.parse("2200-01-01") }), 200).sort((a, b) => a - b);
  const events = await many("times", times.length);
  await new BulkWriter(sql).write(events.map((each, index) => ({ ...each, at: times[index] })));
  const rows =
    await sql`select (extract(epoch from at) * 1000)::float8 from telemetry_events where applicant = 'times' order by 1`.values();
  expect(rows.flat()).toEqual(times);
});

test.each(PROMOTED)("events that differ only in %s are counted apart", async (column) => {
  const [one] = await many("apart", 1);
  const grouping = new Grouping();
  for (const each of [one, { ...one, promoted: { ...one.promoted, [column]: "other" } }, one])
    grouping.add(each);
  expect(grouping.groups.map(({ events }) => events)).toEqual([2, 1]);
});

test("a bulk write that meets a twin leaves nothing, and the store then takes the new events once", async () => {
  const events = await many("grown", 300);
  await store().append(events.slice(150, 151));
  expect(await new BulkWriter(sql).write(events)).toBe(false);
  expect(await countsOf("grown")).toEqual([1, 1, 1]);
  await store().append(events);
  expect(await countsOf("grown")).toEqual([300, 300, 300]);
});

test("large batches that overlap, and arrive on several nodes at once, store each event once", async () => {
  const events = await many("raced", 600);
  const copies = [
    events,
    events.toReversed(),
    events.slice(200),
    [...events.slice(0, 90), ...events.slice(0, 90)],
  ];
  await Promise.all(copies.map((copy) => store().append(copy)));
  expect(await countsOf("raced")).toEqual([600, 600, 600]);
});

test("a node that freezes before its commit holds up a resend only for a time, and acknowledges nothing", async () => {
  const events = await many("frozen", 100);
  await store().append(await many("frozen", 1));
  const node = new EventTarget();
  const begin = (work) =>
    sql.begin(async (tx) => {
      await work(tx);
      node.dispatchEvent(new Event("frozen"));
      await once(node, "thawed");
    });
  const outcome = new BulkWriter({ begin }, 1000).write(events).catch(isOutage);
  await Promise.race([once(node, "frozen"), outcome]);
  await store().append(events);
  node.dispatchEvent(new Event("thawed"));
  expect(await outcome).toBe(true);
  expect(await countsOf("frozen")).toEqual([101, 101, 101]);
});

test("a connection that is lost in the middle of a bulk write is an outage, and leaves nothing", async () => {
  const events = await many("cut", 100);
  const key = events[50].key;
  await store().append(await many("cut", 1));
  const holder = await sql.reserve();
  await holder`begin`;
  await holder`insert into telemetry_events (key, day, at, received_at, applicant, raw)
    values (${key}, ${events[50].day}, now(), now(), 'cut', '')`;
  const outcome = store().append(events).catch(isOutage);
  await eventually(async () =>
    expect(
      await sql`select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and wait_event_type = 'Lock' and query like 'copy%'`,
    ).toHaveLength(1),
  );
  expect(await outcome).toBe(true);
  await holder`rollback`;
  holder.release();
  expect(await countsOf("cut")).toEqual([1, 1, 1]);
});
