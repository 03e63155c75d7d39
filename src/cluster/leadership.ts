import { MINUTE, SECOND, systemClock } from "../core/clock.ts";
import type { Duty } from "../core/lifecycle.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Fleet } from "../fleet/fleet.ts";
import { type GameServer, homeOf } from "../fleet/game-server.ts";
import type { Operations } from "../orchestrator/operations.ts";
import type { Lease } from "./lease.ts";
import { successorOf } from "./succession.ts";

interface LeadershipDeps {
  readonly lease: Lease;
  readonly fleet: Fleet;
  readonly operations: Operations;
  readonly log: Logger;
}

const RENEW_EVERY = SECOND;
const BID_EVERY = SECOND / 2;
/** After a start that failed, so that another node has its turn. */
const STAND_BACK = 8 * SECOND;

/** Runs the leader's duties for as long as this node holds the lease. */
export class Leadership {
  /** Two loops, since the lease must be renewed while the duties are slow to start or stop. */
  readonly #bidding: Loop;
  readonly #steering: Loop;
  /** `deposed`: the lease was lost while the duties ran. They start afresh even if it is back already. */
  #state: "following" | "leading" | "deposed" = "following";
  #silentUntil = 0;
  #running = false;
  #dutiesStarted = false;

  constructor(
    private readonly duties: Duty,
    private readonly deps: LeadershipDeps,
  ) {
    const { lease, log } = deps;
    this.#bidding = new Loop("Bidding for the lease", { clock: systemClock, log }, async () => {
      if (performance.now() >= this.#silentUntil) await lease.bid();
      return lease.held ? RENEW_EVERY : BID_EVERY;
    });
    this.#steering = new Loop("Leading", { clock: systemClock, log }, () => this.#steer());
    lease.events.on("won", () => this.#steering.wake());
    lease.events.on("lost", () => {
      if (this.#state === "leading") this.#state = "deposed";
      this.#steering.wake();
    });
  }

  /** Whether this node knows its role, and has started the duties if it leads. */
  get settled(): boolean {
    return this.#running && (this.#dutiesStarted || !this.deps.lease.held);
  }

  /** A node that gets the lease at once has started its duties when this resolves. */
  async start(): Promise<void> {
    await (this.deps.lease.contested ? this.#join() : this.#lead());
    this.#running = true;
  }

  async #join(): Promise<void> {
    const { lease, log } = this.deps;
    await lease.bid(true);
    this.#bidding.start();
    if (lease.held) await this.#lead();
    else log.info(`Node ${lease.node} follows. It serves HTTP, and takes over if the leader goes`);
    this.#steering.start();
  }

  async stop(): Promise<void> {
    this.#running = false;
    await this.#steering.stop();
    await this.#standDown();
    await this.#bidding.stop();
    await this.deps.lease.release();
  }

  async #steer(): Promise<number> {
    const { lease, log } = this.deps;
    if (this.#state === "deposed") {
      log.warn(`Node ${lease.node} has lost the lease, and stops acting`);
      await this.#standDown();
    }
    if (!lease.held) return MINUTE;
    if (this.#state === "following") {
      await this.#lead().catch(async (error: unknown) => {
        await this.#resign(undefined, STAND_BACK);
        throw error;
      });
    }
    const successor = await this.#unlessDeposed(this.#successor());
    if (successor) {
      log.info(`Node ${lease.node} hands the lead to node ${successor}, which has a local host`);
      await this.#resign(successor, 0);
    }
    return SECOND;
  }

  /** A query to a Postgres that has gone silent never ends, and must not keep this node from standing down. */
  #unlessDeposed<Result>(work: Promise<Result>): Promise<Result | undefined> {
    const { lease } = this.deps;
    return new Promise((resolve, reject) => {
      const unsubscribe = lease.events.on("lost", () => resolve(undefined));
      work.then(resolve, reject).finally(unsubscribe);
      if (!lease.held) resolve(undefined);
    });
  }

  async #lead(): Promise<void> {
    const { lease, log } = this.deps;
    this.#state = "leading";
    if (lease.contested) log.info(`Node ${lease.node} leads`);
    await this.duties.start();
    this.#dutiesStarted = true;
  }

  async #standDown(): Promise<void> {
    this.#state = "following";
    this.#dutiesStarted = false;
    await this.duties.stop();
  }

  async #resign(successor: string | undefined, silenceMs: number): Promise<void> {
    await this.#standDown();
    this.#silentUntil = performance.now() + silenceMs;
    await this.deps.lease.release(successor);
  }

  async #successor(): Promise<string | undefined> {
    const { lease, fleet, operations } = this.deps;
    const { node: leader, present } = lease;
    if (present.every((node) => node === leader)) return undefined;
    const homesOf = (servers: readonly GameServer[]): string[] =>
      servers.flatMap(({ config }) => homeOf(config, lease) ?? []);
    const busy = (await operations.running()).flatMap(({ server }) => fleet.find(server) ?? []);
    return successorOf({ leader, present, homes: homesOf(fleet.all), needed: homesOf(busy) });
  }
}
