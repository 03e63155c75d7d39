import { Refusal } from "../core/refusal.ts";
import { because, phrase } from "../messages/words.ts";

export interface RconTarget {
  readonly host: string;
  readonly port: number;
  readonly password: string;
  readonly tls?: boolean;
}

export interface RconReply {
  /** False if the game showed that it has no such command. */
  readonly known: boolean;
  /** Each thing that the game logged or returned, in order, without the empty ones. */
  readonly frames: readonly string[];
  readonly text: string;
}

/** Something that the game printed. */
export interface ConsoleLine {
  /** In Rust: Generic, Warning, Error, Chat or Report. */
  readonly type: string;
  readonly text: string;
  /** Part of the answer to one of Garrison's own commands, and so possibly an echo of what was typed. */
  readonly solicited: boolean;
}

export interface SessionListener {
  onLine(line: ConsoleLine): void;
  onBadFrame(cause: string): void;
}

/** One logged-in socket. It is never reopened, so no reply can come from an earlier connection. */
export interface Session {
  send(command: string, timeoutMs: number): Promise<RconReply>;
  /** Resolves with the cause, and never rejects. */
  readonly closed: Promise<string>;
  close(): void;
}

export type OpenSession = (
  target: RconTarget,
  listener: SessionListener,
  signal: AbortSignal,
) => Promise<Session>;

export class WrongPassword extends Error {}

export const CONNECT_TIMEOUT = 10_000;

/** Past this, a peer is broken or is no game, and must not be able to fill Garrison's memory. */
export const LARGEST_REPLY: number = 32 * 1024 * 1024;

/** A session whose login fails, or is called off, is closed. */
export async function loggedIn(
  session: Session,
  signal: AbortSignal,
  logIn: () => Promise<void>,
): Promise<Session> {
  const abort = (): void => session.close();
  signal.addEventListener("abort", abort);
  try {
    signal.throwIfAborted();
    await logIn();
    return session;
  } catch (error) {
    session.close();
    throw error;
  } finally {
    signal.removeEventListener("abort", abort);
  }
}

export function replyOf(frames: readonly string[], known = true): RconReply {
  const filled = frames.filter((frame) => frame !== "");
  return { known, frames: filled, text: filled.join("\n") };
}

export function unanswered(cause: string): Refusal {
  return new Refusal("unknown_outcome", phrase("serverUnanswered", { cause: because(cause) }));
}

export function unsent(): Refusal {
  return new Refusal("offline", phrase("serverDisconnected"));
}

/** Ids stay positive 32-bit numbers, clear of the 0 and -1 that games use for their own messages. */
export function nextId(last: number): number {
  return last >= 2 ** 31 - 2 ? 1001 : last + 1;
}
