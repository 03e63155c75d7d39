import { isNotNull } from "drizzle-orm";
import { SYSTEM } from "../../core/actor.ts";
import { type Clock, HOUR, later, MINUTE, msUntil, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { serverStates } from "../../db/schema/wipes.ts";
import type { Signals } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { describeUpdate } from "../../orchestrator/update/updating.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { heldDownBy, nextAttempt } from "../maintenance/attempts.ts";
import type { Restarts } from "../restarts/restarts.ts";
import { CALENDAR_SIGNAL, type WipeCalendar } from "../wipes/calendar.ts";
import { type Checker, EARLY_BUILD } from "./checker.ts";
import { decide, EVERYTHING, type Findings } from "./policy.ts";
import { UPDATES_SIGNAL, type Updates } from "./updates.ts";

interface AutoUpdatesDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly signals: Signals;
  readonly operations: Operations;
  readonly staffLog: StaffLog;
  readonly restarts: Restarts;
  readonly checker: Checker;
  readonly updates: Updates;
  readonly wipeCalendar: WipeCalendar;
}

/** On wipe day, minutes count. This is 30 of GitHub's 60 requests an hour. */
const ON_WIPE_DAY = 2 * MINUTE;
/** A source that fails for less than this is not worth waking anyone. */
const BLIND_FOR = HOUR;
const POLL = 20 * SECOND;

/** Looks for updates where they are switched on, or where the monthly wipe waits for its build, and begins them. */
export class AutoUpdates {
  readonly #loop: Loop;
  #stopping = new AbortController();
  readonly #checkedAt = new Map<GameServer, number>();
  readonly #blindSince = new Map<GameServer, number>();
  /** The last alert on each subject, which is not repeated. */
  readonly #said = new Map<string, string>();

  constructor(private readonly deps: AutoUpdatesDeps) {
    this.#loop = new Loop("Looking for updates", deps, () => this.#pass());
    for (const topic of [UPDATES_SIGNAL, CALENDAR_SIGNAL]) deps.signals.on(topic, () => this.#loop.wake());
    for (const server of deps.fleet.all.filter(({ config }) => config.updates.auto || config.wipes.forceWipe))
      server.rcon.events.on("state", (state) => state === "online" && this.#loop.wake());
  }

  start(): void {
    this.#stopping = new AbortController();
    this.#loop.start();
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    return this.#loop.stop();
  }

  async #pass(): Promise<number> {
    const { db, fleet, log } = this.deps;
    const chosen = await db.select().from(serverStates).where(isNotNull(serverStates.autoUpdate));
    for (const server of fleet.all.filter(({ config }) => config.game === "rust")) {
      const auto = chosen.find((row) => row.server === server.id)?.autoUpdate ?? server.config.updates.auto;
      if (!auto && !server.config.wipes.forceWipe) continue;
      await this.#tend(server, auto).catch(async (error: unknown) => {
        this.#stopping.signal.throwIfAborted();
        if (!isRefusal(error)) log.error({ err: error }, `Looking for updates of ${server.name} failed`);
        else if (error.code !== "busy" && error.code !== "duplicate")
          await this.#say(server, "cannot be updated", error.message);
      });
    }
    return POLL;
  }

  async #tend(server: GameServer, auto: boolean): Promise<void> {
    const { db, clock, checker, operations, restarts, wipeCalendar } = this.deps;
    const { checkEvery, pauseBeforeRestart } = server.config.updates;
    const since = Math.abs(clock.now().getTime() - (this.#checkedAt.get(server) ?? 0));
    if (since < Math.min(checkEvery, ON_WIPE_DAY) || /connecting|waking/.test(server.rcon.state)) return;
    const wipe = server.config.wipes.forceWipe && (await wipeCalendar.next(server));
    const wipeDay = wipe?.forced === true && msUntil(clock, wipe.at) <= EARLY_BUILD;
    if (!wipeDay) {
      const restart = restarts.nextDaily(server);
      const paused = restart && msUntil(clock, restart) <= pauseBeforeRestart;
      if (!auto || paused || since < checkEvery || server.rcon.state !== "online") return;
    }
    if (
      (await operations.runningOn(server)) ||
      (server.rcon.state !== "online" && (await heldDownBy(db, server)))
    )
      return;
    if (await restarts.rivals.look(server)) return;
    this.#checkedAt.set(server, clock.now().getTime());
    const maxAgeMs = wipeDay ? Math.min(checkEvery, ON_WIPE_DAY) : checkEvery;
    const findings = await checker.check(server, { maxAgeMs, signal: this.#stopping.signal });
    if (server.host && !server.host.limits.power) await this.#update(server, findings, { auto, wipeDay });
    else await this.#restartForOxide(server, findings);
  }

  async #update(
    server: GameServer,
    findings: Findings,
    { auto, wipeDay }: { auto: boolean; wipeDay: boolean },
  ): Promise<void> {
    const { db, clock, checker, operations, updates } = this.deps;
    await this.#reportBlindness(server, findings);
    const policy = await checker.policyOf(server);
    await this.#say(server, "has a fault in its update scheme", policy.fault);
    const whole = decide(findings, EVERYTHING);
    const forWipe =
      wipeDay && (whole.action === "install" ? whole.monthly !== undefined : findings.game.state === "newer");
    if (!forWipe && !auto) return;
    const decision = forWipe ? whole : decide(findings, policy);
    const held = decision.action === "wait" && findings.game.state === "newer";
    await this.#say(
      server,
      "stays on its old build",
      held ? `${decision.why} To go ahead anyway: /update now override:true` : undefined,
    );
    if (decision.action !== "install") return;
    const warningMs = server.config.restart.countdown;
    const input = { ...(await updates.updateFor(server, decision, false)), warningMs };
    const standing = input.wipe?.occurrences.length ? "planned" : undefined;
    const { key } = await nextAttempt(
      db,
      server,
      `update@${describeUpdate(decision)}`,
      clock.now(),
      standing,
    );
    if (!key) return;
    const order = {
      server,
      input,
      key,
      initiator: SYSTEM,
      reason: `To ${describeUpdate(decision)}`,
      dueAt: later(clock.now(), warningMs),
    };
    await db.transaction((tx) => operations.begin(tx, updates.workflow, order));
  }

  /** Whatever starts such a server is expected to update it. One release is worth one restart. */
  async #restartForOxide(server: GameServer, { framework }: Findings): Promise<void> {
    const { db, clock, restarts } = this.deps;
    if (framework?.name !== "oxide" || framework.state !== "newer") return;
    const { key } = await nextAttempt(db, server, `oxide@${framework.latest?.version}`, clock.now());
    if (key) await restarts.beginForFramework(server, key);
  }

  async #reportBlindness(server: GameServer, { game, framework }: Findings): Promise<void> {
    const now = this.deps.clock.now().getTime();
    const fault = game.fault ?? (framework?.latest ? undefined : framework?.fault);
    const since = this.#blindSince.get(server) ?? now;
    if (fault) this.#blindSince.set(server, since);
    else this.#blindSince.delete(server);
    const subject = "cannot be checked for updates";
    if (!fault || (now - since >= BLIND_FOR && !this.#said.has(`${server.id} ${subject}`)))
      await this.#say(server, subject, fault);
  }

  async #say(server: GameServer, subject: string, text: string | undefined): Promise<void> {
    const key = `${server.id} ${subject}`;
    if (text && this.#said.get(key) !== text)
      await this.deps.staffLog.alert(this.deps.db, { server, title: `${server.name} ${subject}`, text });
    if (text) this.#said.set(key, text);
    else this.#said.delete(key);
  }
}
