import { batchesOf } from "../core/batches.ts";
import { backOff, type Clock, later, MINUTE, SECOND } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Db } from "../db/database.ts";
import { forgetCursor, moveCursors, openCursors } from "./cursors.ts";
import type { Recurrence } from "./recurrence.ts";

export interface Occurrence {
  readonly id: string;
  readonly at: Date;
}

export interface Schedule {
  /** Stable across restarts, such as `restart:main`. */
  readonly id: string;
  readonly recurrence: Recurrence;
  /** From when a schedule that is new, or has a new rule, counts. The default is when the scheduler first sees it. */
  readonly since?: Date;
  /** How long before each occurrence `run` is called, for a countdown. */
  readonly leadMs?: number;
  /** How late an occurrence may still run. */
  readonly graceMs: number;
  /** Writes what is to happen, in the transaction that marks the occurrence as done. It must not be slow. */
  run(tx: Db, at: Date): Promise<void>;
  /**
   * Does what `run` does for all the due schedules that share this function, in one transaction. If it fails,
   * each of them is run by itself.
   */
  readonly runMany?: (tx: Db, due: readonly Occurrence[]) => Promise<void>;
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

/** An occurrence that is due, and where it leaves the cursor. */
interface Turn extends Occurrence {
  readonly entry: Entry;
  readonly missed: boolean;
  readonly doneUntil: Date;
}

/** A machine that was suspended, or whose clock was set, is noticed within this time. */
const LONGEST_NAP = 15 * SECOND;
/** Leaves most of the database's connections to commands. */
const TRANSACTIONS_AT_ONCE = 4;
const LARGEST_BATCH = 500;

/** What runs in one transaction each. Schedules that run alone come first, since restarts and wipes are among them. */
function transactionsOf(turns: readonly Turn[]): Turn[][] {
  const alone: Turn[][] = [];
  const together: Turn[][] = [];
  const open = new Map<Schedule["runMany"], Turn[]>();
  for (const turn of turns) {
    const { schedule, failures } = turn.entry;
    const batch = open.get(schedule.runMany);
    if (!schedule.runMany) alone.push([turn]);
    else if (turn.missed || failures > 0) together.push([turn]);
    else if (batch && batch.length < LARGEST_BATCH) batch.push(turn);
    else {
      const begun = [turn];
      open.set(schedule.runMany, begun);
      together.push(begun);
    }
  }
  return [...alone, ...together];
}

/** Runs each occurrence of each schedule once, through crashes, clock changes and other schedules' failures. */
export class Scheduler {
  readonly #entries = new Map<string, Entry>();
  /** The last answer for each rule. Many schedules share one, and working it out is slow. */
  readonly #answers = new Map<string, { readonly after: number; readonly next: Date | null }>();
  readonly #loop: Loop;

  constructor(private readonly deps: { readonly db: Db; readonly clock: Clock; readonly log: Logger }) {
    this.#loop = new Loop("The scheduler", deps, () => this.#pass());
  }

  /** Adds a schedule, or replaces the one with its id. Set one again when its recurrence would answer differently. */
  set(schedule: Schedule): void {
    this.#entries.set(schedule.id, { schedule, next: undefined, wakeAt: 0, failures: 0 });
    this.#answers.delete(schedule.recurrence.rule);
    this.#loop.wake();
  }

  /** If the schedule is ever set again, it will have missed nothing. */
  async remove(tx: Db, id: string): Promise<void> {
    this.#entries.delete(id);
    await forgetCursor(tx, id);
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
    const { clock } = this.deps;
    await this.#loadNew();
    const queue = transactionsOf(this.#due(clock.now()));
    const work = async (): Promise<void> => {
      for (let batch = queue.shift(); batch; batch = queue.shift()) await this.#attempt(batch);
    };
    await Promise.all(Array.from({ length: TRANSACTIONS_AT_ONCE }, work));
    this.#answers.clear();
    const now = clock.now().getTime();
    let wait = LONGEST_NAP;
    for (const { next, wakeAt } of this.#entries.values()) if (next) wait = Math.min(wait, wakeAt - now);
    return wait;
  }

  #due(now: Date): Turn[] {
    const turns: Turn[] = [];
    for (const entry of this.#entries.values()) {
      if (!entry.next || entry.wakeAt > now.getTime()) continue;
      const tooLateUntil = later(now, -entry.schedule.graceMs);
      const missed = entry.next <= tooLateUntil;
      const doneUntil = missed ? tooLateUntil : entry.next;
      turns.push({ id: entry.schedule.id, at: entry.next, entry, missed, doneUntil });
    }
    return turns;
  }

  async #loadNew(): Promise<void> {
    const fresh = [...this.#entries.values()].filter(({ next }) => next === undefined);
    // Planning thousands in one go would hold up commands.
    for (const entries of batchesOf(fresh, LARGEST_BATCH)) await this.#load(entries);
  }

  async #load(entries: readonly Entry[]): Promise<void> {
    const now = this.deps.clock.now();
    const cursors = await openCursors(
      this.deps.db,
      entries.map(({ schedule: { id, recurrence, since = now } }) => ({
        id,
        rule: recurrence.rule,
        doneUntil: since,
      })),
    );
    for (const entry of entries) this.#plan(entry, cursors.get(entry.schedule.id) ?? now);
  }

  #plan(entry: Entry, doneUntil: Date): void {
    const { id, recurrence, leadMs = 0 } = entry.schedule;
    const known = this.#answers.get(recurrence.rule);
    try {
      entry.next = known?.after === doneUntil.getTime() ? known.next : (recurrence.next(doneUntil) ?? null);
      this.#answers.set(recurrence.rule, { after: doneUntil.getTime(), next: entry.next });
    } catch (error) {
      this.deps.log.error({ err: error }, `The next run of the schedule ${id} cannot be worked out`);
      entry.next = null;
    }
    entry.wakeAt = (entry.next?.getTime() ?? 0) - leadMs;
    entry.failures = 0;
  }

  async #attempt(batch: readonly Turn[]): Promise<void> {
    const { db, clock, log } = this.deps;
    const turns = batch.filter(({ id, entry }) => this.#entries.get(id) === entry);
    if (turns.length === 0) return;
    try {
      await db.transaction(async (tx) => {
        const claimed = await moveCursors(
          tx,
          turns.map(({ id, at, doneUntil }) => ({ id, at, doneUntil })),
        );
        await this.#run(
          tx,
          turns.filter(({ id }) => claimed.has(id)),
        );
      });
      for (const { entry, doneUntil } of turns) this.#plan(entry, doneUntil);
    } catch (error) {
      const what =
        turns.length === 1 ? `The schedule ${turns[0]?.id}` : `A batch of ${turns.length} schedules`;
      log.error({ err: error }, `${what} failed and will be tried again`);
      for (const { entry } of turns) {
        entry.failures += 1;
        if (turns.length === 1)
          entry.wakeAt = clock.now().getTime() + backOff(entry.failures, SECOND, MINUTE);
      }
    }
  }

  async #run(tx: Db, turns: readonly Turn[]): Promise<void> {
    const [first] = turns;
    if (!first) return;
    const { schedule } = first.entry;
    if (turns.length > 1) await schedule.runMany?.(tx, turns);
    else await (first.missed ? schedule.missed?.(tx, first.at) : schedule.run(tx, first.at));
  }
}
