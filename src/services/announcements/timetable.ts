import { inArray, not } from "drizzle-orm";
import { DateTime } from "luxon";
import { batchesOf } from "../../core/batches.ts";
import { type Clock, later, MINUTE, msUntil, SECOND } from "../../core/clock.ts";
import { messageOf } from "../../core/errors.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { announcements } from "../../db/schema/announcements.ts";
import type { Signals } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { OPERATIONS_SIGNAL } from "../../orchestrator/operations.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Recurrence } from "../../schedules/recurrence.ts";
import type { Occurrence, Scheduler } from "../../schedules/scheduler.ts";
import { SEASON_SIGNAL } from "../leaderboards/seasons.ts";
import { CALENDAR_SIGNAL } from "../wipes/calendar.ts";
import type { Anchors } from "./anchors.ts";
import { ANNOUNCEMENTS_SIGNAL, type Announcement, scheduleIdOf, subjectOf } from "./announcement.ts";
import type { Herald } from "./herald.ts";
import { parseWhen, type Timing } from "./when.ts";

interface TimetableDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly signals: Signals;
  readonly scheduler: Scheduler;
  readonly staffLog: StaffLog;
  readonly anchors: Anchors;
  readonly herald: Herald;
  readonly clock: Clock;
  readonly log: Logger;
}

interface Entry extends Pick<Announcement, "id" | "revision" | "when" | "since" | "server" | "timezone"> {
  /** Undefined if it cannot be read. */
  readonly timing: Timing | undefined;
  /** For a relative time: the instants that the scheduler was last given. */
  anchoredTo?: string;
}

const POLL = 30 * SECOND;

/** Keeps the scheduler in step with the stored announcements, and with the wipes and restarts that they follow. */
export class Timetable {
  /** By the id of the schedule. */
  readonly #entries = new Map<string, Entry>();
  readonly #loop: Loop;
  #readAt: Date | undefined;

  constructor(private readonly deps: TimetableDeps) {
    this.#loop = new Loop("Planning announcements", deps, () => this.#pass());
    for (const topic of [CALENDAR_SIGNAL, OPERATIONS_SIGNAL, SEASON_SIGNAL])
      deps.signals.on(topic, () => this.#loop.wake());
    deps.signals.on(ANNOUNCEMENTS_SIGNAL, () => {
      this.#readAt = undefined;
      this.#loop.wake();
    });
  }

  async start(): Promise<void> {
    this.#readAt = undefined;
    await this.#pass();
    this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }

  async #pass(): Promise<number> {
    const { clock } = this.deps;
    if (!this.#readAt || Math.abs(msUntil(clock, this.#readAt)) >= MINUTE) {
      this.#readAt = clock.now();
      await this.#read().catch((error: unknown) => {
        this.#readAt = undefined;
        throw error;
      });
    }
    await this.#anchor();
    return POLL;
  }

  async #read(): Promise<void> {
    const { db, scheduler } = this.deps;
    const { id, revision, paused } = announcements;
    const active = await db.select({ id, revision }).from(announcements).where(not(paused));
    const wanted = new Set(active.map(scheduleIdOf));
    for (const key of this.#entries.keys()) {
      if (wanted.has(key)) continue;
      await scheduler.remove(db, key);
      this.#entries.delete(key);
    }
    const changed = active.filter((row) => this.#entries.get(scheduleIdOf(row))?.revision !== row.revision);
    for (const batch of batchesOf(changed, 500)) {
      const ids = batch.map((row) => row.id);
      for (const row of await db.select().from(announcements).where(inArray(id, ids))) await this.#admit(row);
    }
  }

  async #admit({ id, revision, when, setAt, since, server, timezone }: Announcement): Promise<void> {
    const { db, staffLog } = this.deps;
    let timing: Timing | undefined;
    try {
      timing = parseWhen(when, setAt, timezone);
    } catch (error) {
      const text = `${messageOf(error)} Give it another with /announce edit.`;
      await staffLog.alert(db, {
        title: `The time of ${subjectOf({ id }).toLowerCase()} cannot be read`,
        text,
      });
    }
    const entry = { id, revision, when, since, server, timezone, timing };
    this.#entries.set(scheduleIdOf(entry), entry);
    if (timing && "recurrence" in timing) this.#schedule(entry, timing, timing.recurrence);
  }

  async #anchor(): Promise<void> {
    const { fleet, anchors } = this.deps;
    const known = new Map<string, Recurrence>();
    for (const entry of this.#entries.values()) {
      const { timing } = entry;
      const server = fleet.find(entry.server ?? "");
      if (!server || !timing || "recurrence" in timing) continue;
      // The rule stays the same while the instants move, so the scheduler remembers what is done.
      const rule = `${timing.offsetMs} ms from each ${timing.anchor} of ${server.id}`;
      const runs = known.get(rule) ?? (await anchors.runs(server, timing));
      known.set(rule, runs);
      if (entry.anchoredTo !== runs.rule) this.#schedule(entry, timing, { ...runs, rule });
      entry.anchoredTo = runs.rule;
    }
  }

  #schedule(entry: Entry, { graceMs }: Timing, recurrence: Recurrence): void {
    const { scheduler, staffLog, fleet } = this.deps;
    const id = scheduleIdOf(entry);
    scheduler.set({
      ...{ id, recurrence, graceMs, since: entry.since },
      run: (tx, at) => this.#run(tx, [{ id, at }]),
      runMany: this.#run,
      missed(tx, first) {
        const time = DateTime.fromJSDate(first, { zone: entry.timezone }).toFormat("yyyy-MM-dd HH:mm z");
        return staffLog.alert(tx, {
          server: fleet.find(entry.server ?? ""),
          title: `${subjectOf(entry)} was skipped`,
          text: `It was due at ${time}, which is too long ago. "/announce send ${entry.id}" posts it now.`,
        });
      },
    });
  }

  readonly #run = (tx: Db, due: readonly Occurrence[]): Promise<void> => {
    const deadlines = new Map<number, Date>();
    for (const { id, at } of due) {
      const entry = this.#entries.get(id);
      if (entry?.timing) deadlines.set(entry.id, later(at, entry.timing.graceMs));
    }
    return this.deps.herald.proclaim(tx, deadlines);
  };
}
