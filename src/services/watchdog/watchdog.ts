import { and, eq, gt } from "drizzle-orm";
import { SYSTEM } from "../../core/actor.ts";
import { type Clock, later, MINUTE, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal, Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { operations as operationsTable } from "../../db/schema/operations.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Workflow } from "../../orchestrator/operation.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { recoveryWorkflow } from "../../orchestrator/recovery.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { heldDownBy } from "../maintenance/attempts.ts";
import { amendState, stateOf } from "../maintenance/server-states.ts";
import { type Ailment, diagnose, follow, type Sighting } from "./diagnosis.ts";

interface WatchdogDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly operations: Operations;
  readonly staffLog: StaffLog;
}

const POLL = 10 * SECOND;
const CRASH_LOOP = { recoveries: 3, withinMs: 60 * MINUTE };

/** Starts a crashed or hung game again. It guards only a game that it has seen up since it was last stopped. */
export class Watchdog {
  readonly #loop: Loop;
  readonly #workflow: Workflow<Record<string, never>>;
  readonly #servers: readonly GameServer[];
  readonly #ailments = new Map<GameServer, Ailment | undefined>();
  /** The connection through which each game was last seen ready. */
  readonly #readyOn = new Map<GameServer, number>();

  constructor(private readonly deps: WatchdogDeps) {
    this.#workflow = deps.operations.define(recoveryWorkflow(deps));
    this.#servers = deps.fleet.all.filter(({ config, host }) => config.watchdog.enabled && host?.supervisor);
    this.#loop = new Loop("The watchdog", deps, () => this.#pass());
    for (const { rcon } of this.#servers)
      rcon.events.on("state", (state) => state === "online" && this.#loop.wake());
    deps.operations.events.on("finished", ({ server }) => {
      for (const guarded of this.#servers) if (guarded.id === server) this.#ailments.delete(guarded);
      this.#loop.wake();
    });
  }

  start(): void {
    if (this.#servers.length > 0) this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }

  async #pass(): Promise<number> {
    const busy = new Set((await this.deps.operations.running()).map(({ server }) => server));
    // A host that cannot be asked says nothing of the game, so a refusal leads to nothing.
    await Promise.all(
      this.#servers.map((server) => busy.has(server.id) || this.#tend(server).catch(tolerate())),
    );
    return POLL;
  }

  async #tend(server: GameServer): Promise<void> {
    const { db, clock } = this.deps;
    const sighting = await this.#look(server);
    const now = clock.now();
    if (sighting === "ready" && this.#readyOn.get(server) !== server.rcon.generation) {
      await amendState(db, server, { watchedSince: now });
      this.#readyOn.set(server, server.rcon.generation);
    }
    const ailment = follow(this.#ailments.get(server), sighting, now.getTime());
    this.#ailments.set(server, ailment);
    const patience = {
      hungAfterMs: server.config.watchdog.hungAfter,
      bootMs: server.config.restart.startTimeout,
    };
    const diagnosis = ailment && diagnose(ailment, now.getTime(), patience);
    if (!diagnosis) return;
    const { watchedSince } = await stateOf(db, server);
    const heldAt = (await heldDownBy(db, server))?.finishedAt;
    if (watchedSince && !(heldAt && heldAt >= watchedSince)) await this.#recover(server, diagnosis);
  }

  async #look(server: GameServer): Promise<Sighting> {
    const { rcon, game, host, config } = server;
    // A game that refuses the password is up, and stopping it would mend nothing.
    if (rcon.state === "wrong_password" || rcon.state === "connecting")
      throw new Refusal("offline", rcon.fault);
    if (rcon.state === "online") {
      try {
        await game.info(Math.min(config.watchdog.hungAfter, POLL));
        return (await game.isReady()) ? "ready" : "booting";
      } catch (error) {
        if (!isRefusal(error, "unknown_outcome", "offline")) throw error;
        if (rcon.state === "online" && this.#readyOn.get(server) === rcon.generation) return "silent";
      }
    }
    return (await host?.supervisor?.isRunning()) ? "booting" : "gone";
  }

  /** Either way the guard is off until the game is seen up again, so an outage has one alert. */
  #recover(server: GameServer, diagnosis: "crashed" | "hung"): Promise<void> {
    const { db, clock, operations, staffLog } = this.deps;
    const { kind, server: column, startedAt } = operationsTable;
    return db.transaction(async (tx) => {
      const lately = gt(startedAt, later(clock.now(), -CRASH_LOOP.withinMs));
      const recent = await tx.$count(
        operationsTable,
        and(eq(column, server.id), eq(kind, this.#workflow.kind), lately),
      );
      const looping = recent >= CRASH_LOOP.recoveries;
      await operations.requireIdle(server, tx);
      if (!looping)
        await operations.begin(tx, this.#workflow, {
          server,
          input: {},
          initiator: SYSTEM,
          reason: `It has ${diagnosis}`,
        });
      await amendState(tx, server, { watchedSince: null });
      this.#readyOn.delete(server);
      const text = looping
        ? `That is ${recent + 1} times within an hour, so it is left as it is. See ${server.host?.supervisor?.logHint}, and start it with /server start.`
        : "Garrison is starting it again.";
      await staffLog.alert(tx, { server, title: `${server.name} has ${diagnosis}`, text });
    });
  }
}
