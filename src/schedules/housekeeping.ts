import { type Clock, HOUR } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";

/** Removes what has outlived its use, at start and then every hour. A chore is harmless to repeat or to miss. */
export class Housekeeping {
  readonly #chores = new Map<string, (now: Date) => Promise<unknown>>();
  readonly #loop: Loop;

  constructor(private readonly deps: { readonly clock: Clock; readonly log: Logger }) {
    this.#loop = new Loop("Housekeeping", deps, () => this.sweep().then(() => HOUR));
  }

  add(what: string, chore: (now: Date) => Promise<unknown>): void {
    this.#chores.set(what, chore);
  }

  async sweep(): Promise<void> {
    const { clock, log } = this.deps;
    for (const [what, chore] of this.#chores) {
      await chore(clock.now()).catch((error: unknown) =>
        log.error({ err: error }, `Clearing out ${what} failed`),
      );
    }
  }

  start(): void {
    this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }
}
