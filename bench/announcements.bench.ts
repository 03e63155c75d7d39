import { sql } from "drizzle-orm";
import { batchesOf } from "../src/core/batches.ts";
import { later, MINUTE, msUntil, SECOND, systemClock, waitFor } from "../src/core/clock.ts";
import type { Database } from "../src/db/database.ts";
import { announcements } from "../src/db/schema/announcements.ts";
import { signal } from "../src/db/signals.ts";
import { ANNOUNCEMENTS_SIGNAL } from "../src/services/announcements/announcement.ts";
import { snowflake } from "../test/support/discord/guild.ts";
import type { Bench, RunningGarrison } from "./support/bench.ts";

/** Discord takes 50 requests a second from a bot, so no more than that can arrive within one. */
const DUE = 40;
const ZONES = ["UTC", "Europe/Berlin", "America/New_York", "Asia/Tokyo"];

interface Stage {
  readonly database: Database;
  readonly garrison: RunningGarrison;
  readonly channels: readonly string[];
}

async function add({ database: { db }, channels }: Stage, whens: readonly string[]): Promise<void> {
  const now = new Date();
  const rows = whens.map((when, index) => ({
    ...{ when, setAt: now, since: now, timezone: ZONES[index % ZONES.length] ?? "UTC" },
    ...{ messages: ["{players} are playing"], inGame: false, channelId: channels[index % channels.length] },
  }));
  for (const batch of batchesOf(rows, 2000)) await db.insert(announcements).values(batch);
  await signal(db, ANNOUNCEMENTS_SIGNAL);
}

/** A mix of forms, each with a time of its own that is days away. */
function notDue(count: number): string[] {
  const weekday = (new Date().getUTCDay() + 4) % 7;
  const name = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"][weekday];
  return Array.from({ length: count }, (_, index) => {
    const [hour, minute] = [Math.floor(index / 60) % 24, index % 60];
    return (
      [`every 2d${index}s`, `${name} ${hour}:${minute}`, `${minute} ${hour} * * ${weekday}`][index % 3] ?? ""
    );
  });
}

async function until(condition: () => boolean | Promise<boolean>, everyMs: number): Promise<void> {
  if (!(await waitFor(systemClock, condition, { timeoutMs: MINUTE, everyMs })))
    throw new Error("They did not come");
}

/** From their time until the last of them is in its channel. */
async function arrival(stage: Stage): Promise<number> {
  const { discord } = stage.garrison;
  const at = later(new Date(), 3 * SECOND);
  for (const channel of stage.channels) discord.channels.set(channel, []);
  await add(
    stage,
    stage.channels.map(() => at.toISOString()),
  );
  const posted = (): Date[] =>
    stage.channels.flatMap((channel) => discord.messagesIn(channel).map(({ sentAt }) => sentAt));
  await until(() => posted().length === DUE, 50);
  return Math.max(...posted().map(Number)) - at.getTime();
}

async function worstOfThree(stage: Stage): Promise<number> {
  return Math.max(await arrival(stage), await arrival(stage), await arrival(stage));
}

/** From their time until every one has its message stored for delivery. */
async function stampede(stage: Stage, count: number): Promise<number> {
  const { db } = stage.database;
  const at = later(new Date(), 15 * SECOND);
  await db.update(announcements).set({ when: at.toISOString(), revision: 2, sent: 0 });
  await signal(db, ANNOUNCEMENTS_SIGNAL);
  await systemClock.sleep(msUntil(systemClock, at));
  await until(async () => (await db.$count(announcements, sql`sent > 0`)) >= count, 50);
  return -msUntil(systemClock, at);
}

export default async function schedules(bench: Bench): Promise<void> {
  const count = Math.round(10_000 * bench.scale);
  const database = await bench.database();
  const stage = {
    database,
    garrison: await bench.garrison(database, {}),
    channels: Array.from({ length: DUE }, snowflake),
  };
  await arrival(stage);
  const alone = await worstOfThree(stage);
  const began = performance.now();
  await add(stage, notDue(count - 7 * DUE));
  await until(
    async () => (await database.sql`select 1 from schedule_cursors offset ${count - 3 * DUE - 1}`).length > 0,
    100,
  );
  const loading = performance.now() - began;
  const among = await worstOfThree(stage);
  const all = count.toLocaleString("en-US");
  bench.report(`${DUE} due at once and no others, until the last is in Discord`, alone, "ms");
  bench.report(`the same among ${all} schedules`, among, "ms", { atMost: 1000 });
  bench.report("ratio", among / alone, "×");
  bench.report(
    `all ${all} due at once, until the last is in the outbox`,
    await stampede(stage, count),
    "ms",
    { atMost: 1000 },
  );
  bench.report(`storing and planning ${all} schedules`, loading, "ms");
}
