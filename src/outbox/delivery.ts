import { and, isNull, lt, sql } from "drizzle-orm";
import { DAY, later, msUntil, SECOND } from "../core/clock.ts";
import { Loop } from "../core/loop.ts";
import type { Db } from "../db/database.ts";
import { outbox } from "../db/schema/outbox.ts";
import type { Signals } from "../db/signals.ts";
import { Courier, type CourierDeps } from "./courier.ts";
import { OUTBOX_SIGNAL } from "./outbox.ts";

type DeliveryDeps = CourierDeps & { readonly signals: Signals };

const POLL = 5 * SECOND;

/** A delivered message is remembered for a week. One that nothing has tried to deliver goes after a month. */
export async function pruneOutbox(db: Db, now: Date): Promise<void> {
  const kept = sql`case when ${outbox.pending} then interval '23 days' else interval '0' end`;
  await db
    .delete(outbox)
    .where(and(isNull(outbox.key), lt(sql`${outbox.dueAt} + ${kept}`, later(now, -7 * DAY).toISOString())));
}

export async function hasUndelivered(db: Db): Promise<boolean> {
  return (await db.$count(outbox, sql`${outbox.pending}`)) > 0;
}

/** The first message that waits for each channel. It hops along the index, so a long backlog costs nothing. */
async function headsOf(db: Db): Promise<{ id: number; channelId: string; dueAt: Date }[]> {
  const first = sql`select id, channel_id, due_at from ${outbox} where pending`;
  const rows = await db.execute<{ id: string; channel_id: string; ms: string }>(sql`
    with recursive head as (
      (${first} order by channel_id, id limit 1)
      union all
      select next.* from head, lateral (${first} and channel_id > head.channel_id order by channel_id, id limit 1) next
    )
    select id, channel_id, extract(epoch from due_at) * 1000 as ms from head`);
  return rows.map((row) => ({
    id: Number(row.id),
    channelId: row.channel_id,
    dueAt: new Date(Number(row.ms)),
  }));
}

/** Empties the outbox: each channel in order, and no channel waiting for another. */
export class Delivery {
  readonly #loop: Loop;
  readonly #courier: Courier;
  readonly #sending = new Map<string, Promise<void>>();
  #unsubscribe: (() => void) | undefined;

  constructor(private readonly deps: DeliveryDeps) {
    this.#courier = new Courier(deps);
    this.#loop = new Loop("Delivering messages", deps, () => this.#pass());
  }

  async start(): Promise<void> {
    const { db, signals, clock } = this.deps;
    // Whoever has just started Garrison may have mended what messages were waiting for.
    await db
      .update(outbox)
      .set({ dueAt: clock.now() })
      .where(sql`${outbox.pending} and ${outbox.attempts} > 0`);
    this.#unsubscribe = signals.on(OUTBOX_SIGNAL, () => this.#loop.wake());
    this.#loop.start();
  }

  async stop(): Promise<void> {
    this.#unsubscribe?.();
    await this.#loop.stop();
    const patience = new AbortController();
    await Promise.race([
      Promise.all(this.#sending.values()),
      this.deps.clock.sleep(3 * SECOND, patience.signal),
    ]);
    patience.abort();
  }

  async #pass(): Promise<number> {
    const { db, clock, log } = this.deps;
    // Taken before the query: a send that ends during it would leave a stale row in its result.
    const busy = new Set(this.#sending.keys());
    const heads = await headsOf(db);
    let wait = POLL;
    for (const { id, channelId, dueAt } of heads.filter((head) => !busy.has(head.channelId))) {
      if (msUntil(clock, dueAt) > 0) {
        wait = Math.min(wait, msUntil(clock, dueAt));
        continue;
      }
      const sending = this.#courier
        .deliver(id)
        .finally(() => this.#sending.delete(channelId))
        .then(
          () => this.#loop.wake(),
          (error: unknown) => log.error({ err: error }, "A delivery could not be recorded"),
        );
      this.#sending.set(channelId, sending);
    }
    return wait;
  }
}
