import { MINUTE } from "../../../core/clock.ts";

/** A token bucket that holds one minute's worth. */
export class Allowance {
  #left: number;
  #at = 0;

  constructor(private readonly perMinute: number) {
    this.#left = perMinute;
  }

  /** Returns 0 if one was taken, and otherwise the milliseconds until there is one. */
  take(now: number): number {
    this.#left = Math.min(
      this.perMinute,
      this.#left + (Math.max(0, now - this.#at) * this.perMinute) / MINUTE,
    );
    this.#at = now;
    if (this.#left < 1) return ((1 - this.#left) * MINUTE) / this.perMinute;
    this.#left -= 1;
    return 0;
  }
}
