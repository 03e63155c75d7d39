import { type Clock, systemClock } from "../../src/core/clock.ts";

/** Runs at the speed of real time, and can be put forward or back. A jump wakes the sleepers that it passes. */
export class TestClock implements Clock {
  #offset = 0;
  readonly #sleepers = new Set<AbortController>();

  constructor(start?: string | Date) {
    if (start) this.set(start);
  }

  now() {
    return new Date(Date.now() + this.#offset);
  }

  set(instant: string | Date) {
    this.advance(new Date(instant).getTime() - this.now().getTime());
  }

  advance(ms: number) {
    this.#offset += ms;
    for (const sleeper of this.#sleepers) sleeper.abort();
  }

  async sleep(ms: number, signal?: AbortSignal) {
    const until = this.now().getTime() + ms;
    do {
      const nap = new AbortController();
      const wake = () => nap.abort();
      this.#sleepers.add(nap);
      signal?.addEventListener("abort", wake);
      if (!signal?.aborted) await systemClock.sleep(until - this.now().getTime(), nap.signal);
      signal?.removeEventListener("abort", wake);
      this.#sleepers.delete(nap);
    } while (!signal?.aborted && this.now().getTime() < until);
  }
}
