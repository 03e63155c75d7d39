import { and, eq, lt, ne, sql } from "drizzle-orm";
import { backOff, type Clock, later, MINUTE, SECOND } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Db } from "../db/database.ts";
import { scheduleCursors } from "../db/schema/schedules.ts";
import type { Recurrence } from "./recurrence.ts";

export interface Schedule {
  /** Stable across restarts, such as `restart:main`. */
  readonly id: string;
  readonly recurrence: Recurrence;
  /** How long before each occurrence `run` is called, for a countdown. */
  readonly leadMs?: number;
  /** How late an occurrence may still run. */
  readonly graceMs: number;
  /** Writes what is to happen, in the transaction that marks the occurrence as done. It must not be slow. */
  run(tx: Db, at: Date): Promise<void>;
  /** Called once for all the occurrences that were too late, with the first of them. */
  missed?(tx: Db, first: Date): Promise<void>;
}

interface Entry {
  readonly schedule: Schedule;
  /** Undefined until the cursor has been read, and null if nothing more is to come. */
  next: Date | null | undefined;
  wakeAt: number;
  failures: number;
}

/** A machine that was suspended, or whose clock was set, is noticed within this time. */
const LONGEST_NAP = 15 * SECOND;

/** Runs each occurrence of each schedule once, through crashes, clock changes and other schedules' failures. */
export class Scheduler {
  readonly #entries = new Map<string, Entry>();
  readonly #loop: Loop;

  constructor(private readonly deps: { readonly db: Db; readonly clock: Clock; readonly log: Logger }) {
    this.#loop = new Loop("The scheduler", deps, () => this.#pass());
  }

  /** Adds a schedule, or replaces the one with its id. */
  set(schedule: Schedule): void {
    this.#entries.set(schedule.id, { schedule, next: undefined, wakeAt: 0, failures: 0 });
    this.#loop.wake();
  }

  /** If the schedule is ever set again, it will have missed nothing. */
  async remove(tx: Db, id: string): Promise<void> {
    this.#entries.delete(id);
    await tx.delete(scheduleCursors).where(eq(scheduleCursors.id, id));
  }

  /** Resolves once every schedule's cursor is stored, so that a crash from then on cannot hide a missed run. */
  async start(): Promise<void> {
    for (const entry of this.#entries.values()) entry.next = undefined;
    await this.#loadNew();
    this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }

  async #pass(): Promise<number> {
    const now = (): number => this.deps.clock.now().getTime();
    await this.#loadNew();
    let soonest = now() + LONGEST_NAP;
    for (const entry of this.#entries.values()) {
      if (entry.next && entry.wakeAt <= now()) await this.#attempt(entry, entry.next);
      if (entry.next) soonest = Math.min(soonest, entry.wakeAt);
    }
    return soonest - now();
  }

  async #loadNew(): Promise<void> {
    const { db, clock } = this.deps;
    for (const entry of [...this.#entries.values()].filter(({ next }) => next === undefined)) {
      const { id, recurrence } = entry.schedule;
      const fresh = { rule: recurrence.rule, doneUntil: clock.now() };
      await db
        .insert(scheduleCursors)
        .values({ id, ...fresh })
        .onConflictDoUpdate({
          target: scheduleCursors.id,
          set: { ...fresh, doneUntil: sql`excluded.done_until` },
          setWhere: ne(scheduleCursors.rule, fresh.rule),
        });
      const [cursor] = await db.select().from(scheduleCursors).where(eq(scheduleCursors.id, id));
      this.#plan(entry, cursor?.doneUntil ?? fresh.doneUntil);
    }
  }

  #plan(entry: Entry, doneUntil: Date): void {
    entry.next = entry.schedule.recurrence.next(doneUntil) ?? null;
    entry.wakeAt = (entry.next?.getTime() ?? 0) - (entry.schedule.leadMs ?? 0);
    entry.failures = 0;
  }

  async #attempt(entry: Entry, at: Date): Promise<void> {
    const { db, clock, log } = this.deps;
    const { schedule } = entry;
    const tooLateUntil = later(clock.now(), -schedule.graceMs);
    const missed = at <= tooLateUntil;
    const doneUntil = missed ? tooLateUntil : at;
    try {
      await db.transaction(async (tx) => {
        const moved = await tx
          .update(scheduleCursors)
          .set({ doneUntil })
          .where(and(eq(scheduleCursors.id, schedule.id), lt(scheduleCursors.doneUntil, at)))
          .returning();
        if (moved.length > 0) await (missed ? schedule.missed?.(tx, at) : schedule.run(tx, at));
      });
      this.#plan(entry, doneUntil);
    } catch (error) {
      log.error({ err: error }, `The schedule ${schedule.id} failed and will be tried again`);
      entry.wakeAt = clock.now().getTime() + backOff(++entry.failures, SECOND, MINUTE);
    }
  }
}
