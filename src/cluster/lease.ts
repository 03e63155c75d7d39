import { SECOND, systemClock } from "../core/clock.ts";
import { Emitter } from "../core/emitter.ts";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { Refusal } from "../core/refusal.ts";
import { LEASE_TERM, type LeaseStore, type LeaseView } from "./lease-store.ts";

/** The holder stops trusting the lease a second before anyone else can take it. */
const TRUSTED = LEASE_TERM - SECOND;
const BID_TIMEOUT = 3 * SECOND;

/**
 * Whether this node may act. Once the lease is overdue, as after a freeze, every action waits until Postgres has
 * said whether it is still this node's. It runs on real time, whatever clock the rest of Garrison has.
 */
export class Lease {
  readonly events: Emitter<{ won: undefined; lost: undefined }>;
  #held: boolean;
  #view: LeaseView | undefined;
  /** By both clocks: the monotonic one stands still while a machine is suspended, and the other can be set back. */
  #renewedAt = { monotonic: 0, wall: 0 };
  #bidding: Promise<void> | undefined;

  /** Without a store there can be no other node, so this one always leads. */
  constructor(
    readonly node: string,
    private readonly store: Pick<LeaseStore, "bid" | "release"> | undefined,
    private readonly log: Logger,
  ) {
    this.events = new Emitter(log);
    this.#held = !store;
  }

  get contested(): boolean {
    return this.store !== undefined;
  }

  get held(): boolean {
    return this.#held;
  }

  /** The nodes that are running, as last heard. */
  get present(): readonly string[] {
    return this.#view?.present ?? [this.node];
  }

  /** The node that a local host belongs to, given the one that its config names. */
  homeOf(named: string | undefined): string {
    return named ?? this.#view?.firstNode ?? this.node;
  }

  /** Undefined if this node may act now. Otherwise it resolves once it may, or refuses. */
  check(): Promise<void> | undefined {
    if (!this.#held) return Promise.reject(this.refusal());
    return this.#overdue() ? this.confirm() : undefined;
  }

  /** Asks Postgres, and refuses unless this node leads. */
  async confirm(): Promise<void> {
    if (this.#held) await this.bid();
    // The answer may be to a question from before a freeze.
    while (this.#held && this.#overdue()) await this.bid();
    if (!this.#held) throw this.refusal();
  }

  refusal(): Refusal {
    const leader = this.#view?.mine === false ? `Ask node ${this.#view.leader}.` : "Try again shortly.";
    return new Refusal("unavailable", `Node ${this.node} is not leading. ${leader}`);
  }

  /** Takes or renews the lease if it can. It never rejects. See `LeaseStore.bid` for `returning`. */
  bid(returning = false): Promise<void> {
    this.#bidding ??= this.#bid(returning).finally(() => {
      this.#bidding = undefined;
    });
    return this.#bidding;
  }

  async release(successor?: string): Promise<void> {
    const { store } = this;
    if (!store) return;
    await this.#bidding;
    this.#settle(false);
    await this.#patiently(store.release(successor));
  }

  async #bid(returning: boolean): Promise<void> {
    if (!this.store) return;
    const wasOverdue = this.#overdue();
    const asked = { monotonic: performance.now(), wall: Date.now() };
    const view = await this.#patiently(this.store.bid(returning));
    if (view) this.#view = view;
    if (view?.mine) this.#renewedAt = asked;
    if (view || wasOverdue) this.#settle(view?.mine === true);
  }

  /** Undefined if Postgres fails or is slow. */
  async #patiently<Result>(statement: Promise<Result>): Promise<Result | undefined> {
    const over = new AbortController();
    const answer = statement.catch((error: unknown) => {
      this.log.debug(`The lease cannot be reached: ${messageOf(error)}`);
      return undefined;
    });
    const timeout = systemClock.sleep(BID_TIMEOUT, over.signal).then(() => undefined);
    return Promise.race([answer, timeout]).finally(() => over.abort());
  }

  #overdue(): boolean {
    const { monotonic, wall } = this.#renewedAt;
    return this.contested && Math.max(performance.now() - monotonic, Date.now() - wall) >= TRUSTED;
  }

  #settle(held: boolean): void {
    if (held === this.#held) return;
    this.#held = held;
    this.events.emit(held ? "won" : "lost", undefined);
  }
}
