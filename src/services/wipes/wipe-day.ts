import { DateTime } from "luxon";
import { SYSTEM } from "../../core/actor.ts";
import { type Clock, DAY, MINUTE, msUntil, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { Signals } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Scheduler } from "../../schedules/scheduler.ts";
import { wipeIn } from "../history/kinds.ts";
import { heldDownBy, nextAttempt } from "../maintenance/attempts.ts";
import type { Restarts } from "../restarts/restarts.ts";
import { CALENDAR_SIGNAL, markWipes, type WipeCalendar } from "./calendar.ts";
import { lateLimitOf, nameOf, type PlannedWipe } from "./calendar-rules.ts";
import type { MapVotes } from "./map-votes.ts";
import type { WipeNotices } from "./notices.ts";
import type { WipePlanner } from "./planner.ts";
import type { Wipes } from "./wipes.ts";

interface WipeDayDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly signals: Signals;
  readonly scheduler: Scheduler;
  readonly operations: Operations;
  readonly staffLog: StaffLog;
  readonly restarts: Restarts;
  readonly notices: WipeNotices;
  readonly planner: WipePlanner;
  readonly wipes: Wipes;
  readonly mapVotes: MapVotes;
  readonly wipeCalendar: WipeCalendar;
}

/** Time for the backup, so that the countdown still ends on the hour. */
const PREPARATION = 10 * MINUTE;
const POLL = 15 * SECOND;

/** Announces the wipes of the calendar, and begins them. The monthly one is begun by the update that it waits for. */
export class WipeDay {
  readonly #loop: Loop;

  constructor(private readonly deps: WipeDayDeps) {
    const { fleet, wipeCalendar, scheduler, signals, operations, restarts } = deps;
    this.#loop = new Loop("The wipe calendar", deps, () => this.#pass());
    signals.on(CALENDAR_SIGNAL, () => this.#loop.wake());
    operations.events.on("finished", () => this.#loop.wake());
    operations.witnessedBy(async (tx, operation) => {
      const [server, wipe] = [fleet.find(operation.server), wipeIn(operation)];
      if (operation.status !== "cancelled" || !server || !wipe) return;
      const parts = wipe.occurrences.map((part) => ({ ...part, at: new Date(part.at) }));
      // Staff who cancel a countdown that staff began have said nothing of the calendar.
      if (operation.initiator.id === SYSTEM.id) await markWipes(tx, server, parts, "cancelled");
      await deps.notices.post(tx, server, "wipeCalledOff", { at: operation.dueAt });
    });
    for (const server of fleet.all) {
      for (const rule of wipeCalendar.rules(server)) {
        restarts.rivals.watch(server);
        scheduler.set({
          id: `wipe:${server.id}:${nameOf(rule)}`,
          recurrence: rule.recurrence,
          leadMs: Math.max(DAY, ...server.config.wipes.notices),
          graceMs: lateLimitOf(rule),
          run: (tx, at) => wipeCalendar.remember(tx, server, { at, kind: rule.kind, rule: nameOf(rule) }),
          missed: (tx, at) => this.#alert(tx, server, at, "missed", "Garrison was not running then."),
        });
      }
    }
  }

  start(): void {
    this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }

  async #pass(): Promise<number> {
    const { wipeCalendar, mapVotes, log } = this.deps;
    await mapVotes.closeDue();
    for (const server of await wipeCalendar.withStoredWipes()) {
      await this.#tend(server).catch((error: unknown) =>
        log.error({ err: error }, `The next wipe of ${server.name} could not be begun`),
      );
    }
    return POLL;
  }

  async #tend(server: GameServer): Promise<void> {
    const { wipeCalendar, operations, clock } = this.deps;
    // In this order, a wipe that ends between the two is not taken for one that is still due.
    if (await operations.runningOn(server)) return;
    const wipe = await wipeCalendar.next(server);
    if (!wipe) return;
    const left = msUntil(clock, wipe.at);
    if (-left > lateLimitOf(wipe)) {
      const cause = wipe.forced
        ? "No monthly build could be installed within three days."
        : "It could not begin within six hours.";
      await this.#giveUp(server, wipe, "missed", cause);
    } else if (!wipe.forced && left <= server.config.restart.countdown + PREPARATION) {
      await this.#begin(server, wipe);
    } else if (left > 0) {
      await this.#giveNotice(server, wipe, left);
    }
  }

  /** Each notice is also a dry run, so that staff hear of an obstacle while they are still awake. */
  async #giveNotice(server: GameServer, wipe: PlannedWipe, left: number): Promise<void> {
    const { db, wipeCalendar, notices, planner, restarts } = this.deps;
    const period = Math.min(...server.config.wipes.notices.filter((ms) => ms >= left));
    if (period >= ((await wipeCalendar.noticed(db, server, wipe)) ?? Number.POSITIVE_INFINITY)) return;
    if (await restarts.rivals.look(server)) return;
    let [kind, obstacle] = [wipe.kind, ""];
    try {
      const spec = await planner.specFor(server, {}, wipe);
      kind = spec.kind;
      await planner.inspect(server, spec);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      obstacle = error.message;
    }
    await db.transaction(async (tx) => {
      await wipeCalendar.notice(tx, server, wipe, period);
      await notices.post(tx, server, wipe.forced ? "wipeComingWithUpdate" : "wipeComing", {
        kind,
        at: wipe.at,
      });
      if (obstacle) await this.#alert(tx, server, wipe.at, "it will fail", obstacle);
    });
  }

  async #begin(server: GameServer, wipe: PlannedWipe): Promise<void> {
    const { db, clock, operations, planner, wipes, restarts } = this.deps;
    if (server.rcon.state === "connecting" || (await restarts.rivals.look(server))) return;
    if (server.rcon.state !== "online" && (await heldDownBy(db, server))) return;
    const attempt = await nextAttempt(db, server, `wipe@${wipe.at.toISOString()}`, clock.now(), "planned");
    if (attempt.key === undefined) {
      if (attempt.fate !== "wait") await this.#giveUp(server, wipe, "failed", "See /operations list.");
      return;
    }
    try {
      const input = {
        wipe: await planner.specFor(server, {}, wipe),
        warningMs: server.config.restart.countdown,
      };
      const order = {
        server,
        input,
        initiator: SYSTEM,
        reason: "It is in the calendar",
        dueAt: wipe.at,
        key: attempt.key,
      };
      await db.transaction((tx) => operations.begin(tx, wipes.workflow, order));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (!["busy", "duplicate", "unavailable"].includes(error.code))
        await this.#giveUp(server, wipe, "failed", error.message);
    }
  }

  #giveUp(server: GameServer, wipe: PlannedWipe, fate: "missed" | "failed", cause: string): Promise<void> {
    return this.deps.db.transaction(async (tx) => {
      await markWipes(tx, server, wipe.parts, fate);
      await this.#alert(tx, server, wipe.at, fate, `${cause} It is not tried again. Wipe with /wipe now.`);
    });
  }

  #alert(tx: Db, server: GameServer, at: Date, fate: string, cause: string): Promise<void> {
    const time = DateTime.fromJSDate(at, { zone: server.timezone }).toFormat("yyyy-MM-dd HH:mm z");
    return this.deps.staffLog.alert(tx, {
      server,
      title: `Planned wipe of ${server.name}: ${fate}`,
      text: `Its time: ${time}. ${cause}`,
    });
  }
}
