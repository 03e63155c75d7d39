import { and, between, eq, lt, or, sql } from "drizzle-orm";
import { DAY, later, MINUTE } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { rowsOf } from "../../db/rows.ts";
import { serverBoots, serverSamples } from "../../db/schema/samples.ts";
import type { ServerInfo } from "../../games/game.ts";

export type Sample = typeof serverSamples.$inferSelect;

export interface Reading extends Pick<ServerInfo, "players" | "frameRate" | "memoryMb" | "entities"> {
  readonly server: string;
  readonly at: Date;
}

/** Every reading counts in each of these, so a server never has more than about 5,900 rows. */
const COARSEST = { minutes: 120, keptMs: 400 * DAY };
const STEPS = [{ minutes: 5, keptMs: 2 * DAY }, { minutes: 30, keptMs: 10 * DAY }, COARSEST];
/** The game's uptime and Garrison's clock drift apart, so one boot is not always put at the same instant. */
const SAME_BOOT = 2 * MINUTE;

/** The finest step that is still kept that far back, in milliseconds. */
export function stepFor(spanMs: number): number {
  return (STEPS.find(({ keptMs }) => spanMs <= keptMs) ?? COARSEST).minutes * MINUTE;
}

export async function storeReadings(db: Db, readings: readonly Reading[]): Promise<void> {
  const columns = sql`server text, at timestamptz, players float8, "frameRate" float8, "memoryMb" float8, entities float8`;
  const means = ["frame_rate", "memory_mb", "entities"].map((name) => {
    const column = sql.identifier(name);
    return sql`${column} = coalesce(
      (old.${column} * old.count + excluded.${column} * excluded.count) / (old.count + excluded.count),
      old.${column}, excluded.${column})`;
  });
  await db.execute(sql`
    insert into ${serverSamples} as old (server, step_minutes, at, count, players, frame_rate, memory_mb, entities)
    select server, minutes, to_timestamp(floor(extract(epoch from at) / 60 / minutes) * 60 * minutes), count(*),
      max(players), avg("frameRate"), avg("memoryMb"), avg(entities)
    from ${rowsOf(readings, columns)} as reading, ${rowsOf(STEPS, sql`minutes int`)} as step
    group by 1, 2, 3
    on conflict (server, step_minutes, at) do update
      set count = old.count + excluded.count, players = greatest(old.players, excluded.players), ${sql.join(means, sql`, `)}`);
}

export async function storeBoot(db: Db, server: string, at: Date): Promise<void> {
  const near = between(serverBoots.at, later(at, -SAME_BOOT), later(at, SAME_BOOT));
  if ((await db.$count(serverBoots, and(eq(serverBoots.server, server), near))) === 0)
    await db.insert(serverBoots).values({ server, at }).onConflictDoNothing();
}

export function samplesOf(db: Db, server: string, from: Date, to: Date): Promise<Sample[]> {
  const step = stepFor(to.getTime() - from.getTime());
  const { stepMinutes, at } = serverSamples;
  return db
    .select()
    .from(serverSamples)
    .where(
      and(
        eq(serverSamples.server, server),
        eq(stepMinutes, step / MINUTE),
        between(at, later(from, 1 - step), to),
      ),
    )
    .orderBy(at);
}

export async function bootsOf(db: Db, server: string, from: Date, to: Date): Promise<Date[]> {
  const rows = await db
    .select()
    .from(serverBoots)
    .where(and(eq(serverBoots.server, server), between(serverBoots.at, from, to)));
  return rows.map(({ at }) => at);
}

/** The start of the last step in which the server answered. */
export async function lastSampledAt(db: Db, server: string): Promise<Date | undefined> {
  const [row] = await db
    .select({ at: sql`max(${serverSamples.at})`.mapWith(serverSamples.at) })
    .from(serverSamples)
    .where(eq(serverSamples.server, server));
  return row?.at ?? undefined;
}

export async function pruneSamples(db: Db, now: Date): Promise<void> {
  const outlived = STEPS.map(({ minutes, keptMs }) =>
    and(eq(serverSamples.stepMinutes, minutes), lt(serverSamples.at, later(now, -keptMs - minutes * MINUTE))),
  );
  await db.delete(serverSamples).where(or(...outlived));
  await db.delete(serverBoots).where(lt(serverBoots.at, later(now, -COARSEST.keptMs)));
}
