import { setTimeout as delay } from "node:timers/promises";

export const SECOND: number = 1000;
export const MINUTE: number = 60 * SECOND;
export const HOUR: number = 60 * MINUTE;
export const DAY: number = 24 * HOUR;

export interface Clock {
  now(): Date;
  /** Resolves after `ms`, or as soon as `signal` aborts. It never rejects. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

/** Node fires a longer timer at once. Callers that wait longer than this look at the clock again. */
const LONGEST_TIMER = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => new Date(),
  sleep: (ms, signal) =>
    delay(Math.min(Math.max(ms, 0), LONGEST_TIMER), undefined, { signal }).catch(() => undefined),
};

export function later(instant: Date, ms: number): Date {
  return new Date(instant.getTime() + ms);
}

/** Negative once the instant has passed. */
export function msUntil(clock: Clock, instant: Date): number {
  return instant.getTime() - clock.now().getTime();
}

export interface Wait {
  readonly timeoutMs: number;
  readonly everyMs?: number;
  /** Aborting it ends the wait by throwing, so that it cannot be taken for a time-out. */
  readonly signal?: AbortSignal;
}

/** Asks until the answer is yes. Returns false if the time ran out first. */
export async function waitFor(
  clock: Clock,
  condition: () => boolean | Promise<boolean>,
  { timeoutMs, everyMs = 100, signal }: Wait,
): Promise<boolean> {
  const deadline = later(clock.now(), timeoutMs);
  for (;;) {
    signal?.throwIfAborted();
    if (await condition()) return true;
    if (msUntil(clock, deadline) <= 0) return false;
    await clock.sleep(everyMs, signal);
  }
}

/** Doubles from `firstMs` up to `capMs`, with jitter so that many waiters do not return together. */
export function backOff(failures: number, firstMs: number, capMs: number): number {
  const ceiling = Math.min(capMs, firstMs * 2 ** Math.max(0, failures - 1));
  return Math.round(ceiling * (0.75 + Math.random() * 0.25));
}
