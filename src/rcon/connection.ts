import { backOff, type Clock, MINUTE, SECOND } from "../core/clock.ts";
import { Emitter } from "../core/emitter.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import { authority, isListening } from "../core/ports.ts";
import { Refusal } from "../core/refusal.ts";
import { ENGLISH } from "../messages/catalogue.ts";
import { because, phrase } from "../messages/words.ts";
import {
  type ConsoleLine,
  type OpenSession,
  type RconReply,
  type RconTarget,
  type Session,
  WrongPassword,
} from "./session.ts";

/** `waking`: the socket is open and the game has not answered yet, as during map generation. */
export type ConnectionState = "connecting" | "offline" | "wrong_password" | "waking" | "online";

export interface ConnectionEvents {
  state: ConnectionState;
  line: ConsoleLine;
  /** The reply to each heartbeat, the first of which precedes `online`. */
  heartbeat: RconReply;
}

export interface ConnectionOptions {
  /** How refusals and the log name the server. */
  readonly name: string;
  readonly target: RconTarget;
  readonly open: OpenSession;
  /** A harmless command that the game always answers. Rust ignores WebSocket pings. */
  readonly heartbeat: string;
}

const COMMAND_TIMEOUT = 15 * SECOND;
const HEARTBEAT_EVERY = 30 * SECOND;
const HEARTBEAT_TIMEOUT = 30 * SECOND;
const WAKE_TIMEOUT = 2 * MINUTE;
/** Rust drops the fifth connection within five seconds. */
const LEAST_GAP = 1300;
const LONGEST_GAP = 15 * SECOND;
const HURRIED_GAP = 150;
/**
 * Rust bans an address at its fifth wrong password, and counts for as long as it runs. A ban of five minutes
 * looks like a wrong password too, hence two late retries. After them the next try waits for the game to restart.
 */
const PASSWORD_RETRIES = [6 * MINUTE, 60 * MINUTE];

/** The connection that stays up: it reconnects for ever, and never sends a command twice. */
export class RconConnection {
  readonly events: Emitter<ConnectionEvents>;
  #state: ConnectionState = "connecting";
  #cause = ENGLISH.causeUntried;
  #session: Session | undefined;
  #generation = 0;
  #failures = 0;
  #wrongPasswords = 0;
  #passwordRetryAt = 0;
  #lastReachedAt = Number.NEGATIVE_INFINITY;
  #hurriers = 0;
  #stopping = new AbortController();
  readonly #loop: Loop;

  constructor(
    private readonly options: ConnectionOptions,
    private readonly deps: { readonly clock: Clock; readonly log: Logger },
  ) {
    this.events = new Emitter(deps.log);
    this.#loop = new Loop(`The connection to ${options.name}`, deps, () => this.#pass());
  }

  get state(): ConnectionState {
    return this.#state;
  }

  /** Rises with each socket, so a caller can tell that the connection broke while it was not looking. */
  get generation(): number {
    return this.#generation;
  }

  /** Why no command can be sent, and what to do about it. It names no address, so anyone may see it. */
  get fault(): string {
    return this.#refusal().message;
  }

  #refusal(): Refusal {
    const { name } = this.options;
    if (this.#state === "waking") return new Refusal("offline", phrase("serverWaking", { server: name }));
    if (this.#state !== "wrong_password")
      return new Refusal("offline", phrase("serverOffline", { server: name, cause: because(this.#cause) }));
    return new Refusal("offline", phrase("serverPasswordRefused", { server: name }));
  }

  start(): void {
    this.#stopping = new AbortController();
    this.#loop.start();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#session?.close();
    await this.#loop.stop();
    this.#state = "connecting";
  }

  execute(command: string, timeoutMs = COMMAND_TIMEOUT): Promise<RconReply> {
    if (this.#state !== "online" || !this.#session) return Promise.reject(this.#refusal());
    return this.#session.send(command, timeoutMs);
  }

  /** Reconnects as fast as is safe for as long as `work` runs, for a caller that expects the game back. */
  async hurrying<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#hurriers += 1;
    this.#loop.wake();
    try {
      return await work();
    } finally {
      this.#hurriers -= 1;
    }
  }

  async #pass(): Promise<number> {
    const now = this.deps.clock.now().getTime();
    const sinceReached = now - this.#lastReachedAt;
    if (sinceReached >= 0 && sinceReached < LEAST_GAP) return LEAST_GAP - sinceReached;
    if (now < this.#passwordRetryAt) return this.#watchPort();
    try {
      await this.#serve(await this.#open());
      return 0;
    } catch (error) {
      if (this.#stopping.signal.aborted) return 0;
      if (error instanceof WrongPassword) {
        this.#passwordRetryAt = now + (PASSWORD_RETRIES[this.#wrongPasswords++] ?? Number.POSITIVE_INFINITY);
        this.#enter("wrong_password");
        return LEAST_GAP;
      }
      this.#cause = describeFailure(error);
      this.#enter("offline");
      return this.#hurriers > 0 ? HURRIED_GAP : backOff(++this.#failures, SECOND, LONGEST_GAP);
    }
  }

  async #open(): Promise<Session> {
    const { open, target, name } = this.options;
    const listener = {
      onLine: (line: ConsoleLine): void => this.events.emit("line", line),
      onBadFrame: (cause: string): void =>
        this.deps.log.warn(`${name} sent a frame that could not be read: ${cause}`),
    };
    const before = this.#lastReachedAt;
    this.#lastReachedAt = this.deps.clock.now().getTime();
    return open(target, listener, this.#stopping.signal).catch((error: unknown) => {
      // A closed port has seen nothing that it could count.
      if (codeOf(error) === "ECONNREFUSED") this.#lastReachedAt = before;
      throw error;
    });
  }

  /** Holds one session until it closes. A heartbeat that goes unanswered closes it. */
  async #serve(session: Session): Promise<void> {
    const over = new AbortController();
    const closed = session.closed.then((cause) => {
      over.abort();
      this.#cause = cause;
      if (!this.#stopping.signal.aborted) this.#enter("offline");
    });
    this.#session = session;
    this.#generation += 1;
    if (this.#stopping.signal.aborted) session.close();
    this.#enter("waking");
    while (!over.signal.aborted) {
      const patience = this.#state === "online" ? HEARTBEAT_TIMEOUT : WAKE_TIMEOUT;
      const reply = await session.send(this.options.heartbeat, patience).catch(() => undefined);
      if (reply && !over.signal.aborted) {
        this.#failures = 0;
        this.events.emit("heartbeat", reply);
        this.#enter("online");
      }
      await this.deps.clock.sleep(backOff(1, HEARTBEAT_EVERY, HEARTBEAT_EVERY), over.signal);
    }
    await closed;
  }

  /** A bare TCP connection is no login attempt. Once the port closes, the game has forgotten its count. */
  async #watchPort(): Promise<number> {
    const { host, port } = this.options.target;
    this.#lastReachedAt = this.deps.clock.now().getTime();
    if (await isListening(host, port)) return this.#hurriers > 0 ? LEAST_GAP : 5 * SECOND;
    this.#wrongPasswords = 0;
    this.#passwordRetryAt = 0;
    return 0;
  }

  #enter(state: ConnectionState): void {
    if (state === this.#state) return;
    this.#state = state;
    const { name, target } = this.options;
    if (state === "online") this.deps.log.info(`${name} is connected`);
    else if (state !== "waking")
      this.deps.log.warn({ address: authority(target.host, target.port) }, this.fault);
    this.events.emit("state", state);
  }
}

function describeFailure(error: unknown): string {
  const code = codeOf(error) ?? "";
  if (code === "ECONNREFUSED") return ENGLISH.causePortClosed;
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return ENGLISH.causeHostUnknown;
  if (code === "ECONNRESET") return ENGLISH.causeHungUp;
  if (code.startsWith("HPE_")) return ENGLISH.causeNotWebRcon;
  return /^E[A-Z]+$/.test(code) ? `it cannot be reached (${code})` : messageOf(error);
}
