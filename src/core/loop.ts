import { type Clock, SECOND } from "./clock.ts";
import type { Logger } from "./logger.ts";

const AFTER_FAILURE = 2 * SECOND;

/**
 * Background work that runs one pass at a time: again when it is woken, or after the wait that the last pass
 * asked for. A pass that throws is logged and tried again.
 */
export class Loop {
  #nap = new AbortController();
  #stopped = false;
  #running: Promise<void> | undefined;

  constructor(
    private readonly name: string,
    private readonly deps: { readonly clock: Clock; readonly log: Logger },
    /** Returns the milliseconds until the next pass. */
    private readonly pass: () => Promise<number>,
  ) {}

  start(): void {
    this.#stopped = false;
    this.#running ??= this.#run();
  }

  /** A wake during a pass is not lost: another pass follows it. */
  wake(): void {
    this.#nap.abort();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.wake();
    await this.#running;
    this.#running = undefined;
  }

  async #run(): Promise<void> {
    while (!this.#stopped) {
      this.#nap = new AbortController();
      const wait = await this.pass().catch((error: unknown) => {
        if (!this.#stopped)
          this.deps.log.error({ err: error }, `${this.name} failed and will be tried again`);
        return AFTER_FAILURE;
      });
      await this.deps.clock.sleep(wait, this.#nap.signal);
    }
  }
}
