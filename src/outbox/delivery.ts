import { and, eq, isNull, lt, not, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { backOff, type Clock, DAY, later, MINUTE, msUntil, SECOND } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Db } from "../db/database.ts";
import { lostChannels, outbox } from "../db/schema/outbox.ts";
import type { Signals } from "../db/signals.ts";
import { fromStored } from "../discord/message.ts";
import { type Channels, Undeliverable } from "./channels.ts";
import { newNonce, OUTBOX_SIGNAL } from "./outbox.ts";
import type { StaffLog } from "./staff-log.ts";

type Entry = typeof outbox.$inferSelect;

interface DeliveryDeps {
  readonly db: Db;
  readonly signals: Signals;
  readonly channels: Channels;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

const POLL = 5 * SECOND;
/** Discord bans an address that keeps sending what it refuses. */
const LOST_CHANNEL_PAUSE = 10 * MINUTE;

export async function pruneOutbox(db: Db, now: Date): Promise<void> {
  await db
    .delete(outbox)
    .where(and(not(outbox.pending), isNull(outbox.key), lt(outbox.dueAt, later(now, -7 * DAY))));
}

export async function hasUndelivered(db: Db): Promise<boolean> {
  return (await db.$count(outbox, sql`${outbox.pending}`)) > 0;
}

/** Empties the outbox: each channel in order, and no channel waiting for another. */
export class Delivery {
  readonly #loop: Loop;
  readonly #sending = new Map<string, Promise<void>>();
  #unsubscribe: (() => void) | undefined;

  constructor(private readonly deps: DeliveryDeps) {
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
    const heads = await db
      .selectDistinctOn([outbox.channelId], {
        id: outbox.id,
        channelId: outbox.channelId,
        dueAt: outbox.dueAt,
      })
      .from(outbox)
      .where(sql`${outbox.pending}`)
      .orderBy(outbox.channelId, outbox.id);
    let wait = POLL;
    for (const { id, channelId, dueAt } of heads.filter((head) => !busy.has(head.channelId))) {
      if (msUntil(clock, dueAt) > 0) {
        wait = Math.min(wait, msUntil(clock, dueAt));
        continue;
      }
      const sending = this.#deliver(id)
        .catch((error: unknown) => log.error({ err: error }, "A delivery could not be recorded"))
        .finally(() => this.#sending.delete(channelId));
      this.#sending.set(channelId, sending);
      void sending.then(() => this.#loop.wake());
    }
    return wait;
  }

  async #deliver(id: number): Promise<void> {
    const { db, channels, clock } = this.deps;
    const [entry] = await db
      .update(outbox)
      .set({ attempts: sql`${outbox.attempts} + 1`, dueAt: later(clock.now(), SECOND) })
      .where(eq(outbox.id, id))
      .returning();
    if (!entry) return;
    const message = fromStored(entry.message);
    let { messageId } = entry;
    try {
      if (messageId) await channels.edit(entry.channelId, messageId, message);
      else messageId = await channels.create(entry.channelId, message, entry.nonce);
    } catch (error) {
      await this.#failed(entry, error);
      return;
    }
    // The nonce may have returned a message of an earlier try, with an earlier revision in it.
    const maybeStale = !entry.messageId && entry.attempts > 1 && entry.revision > 1;
    const pending = sql`${maybeStale} or ${outbox.revision} > ${entry.revision}`;
    await this.#amend(entry, { messageId, attempts: 0, pending, dueAt: clock.now() });
    await db.delete(lostChannels).where(eq(lostChannels.channelId, entry.channelId));
  }

  async #failed(entry: Entry, error: unknown): Promise<void> {
    const { clock, log } = this.deps;
    const kind = error instanceof Undeliverable ? error.kind : undefined;
    if (kind === "message_gone" && entry.messageId) {
      await this.#amend(entry, { messageId: null, nonce: newNonce(), attempts: 0, dueAt: clock.now() });
    } else if (kind === "channel_lost") {
      await this.#amend(entry, { dueAt: later(clock.now(), LOST_CHANNEL_PAUSE) });
      await this.#reportLost(entry.channelId, messageOf(error));
    } else if (kind) {
      log.error(`Discord will not take a message for channel ${entry.channelId}: ${messageOf(error)}`);
      const pending = sql`${outbox.revision} > ${entry.revision}`;
      await this.#amend(entry, { pending, rejection: messageOf(error), nonce: newNonce(), attempts: 0 });
    } else {
      log.warn(`A message for channel ${entry.channelId} will be tried again: ${messageOf(error)}`);
      await this.#amend(entry, { dueAt: later(clock.now(), backOff(entry.attempts, SECOND, MINUTE)) });
    }
  }

  /** Leaves alone a kept message that was moved to another channel meanwhile. */
  async #amend(entry: Entry, changes: PgUpdateSetSource<typeof outbox>): Promise<void> {
    await this.deps.db
      .update(outbox)
      .set(changes)
      .where(and(eq(outbox.id, entry.id), eq(outbox.nonce, entry.nonce)));
  }

  async #reportLost(channelId: string, reason: string): Promise<void> {
    const { db, clock, staffLog } = this.deps;
    await db.transaction(async (tx) => {
      const news = await tx
        .insert(lostChannels)
        .values({ channelId, reason, since: clock.now() })
        .onConflictDoNothing()
        .returning();
      if (news.length === 0) return;
      const text = `${reason} Its messages are kept, and tried again every ten minutes.`;
      await staffLog.alert(tx, { title: `Garrison cannot post in channel ${channelId}`, text });
    });
  }
}
