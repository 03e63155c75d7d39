import { type Clock, DAY } from "./clock.ts";
import type { Logger } from "./logger.ts";
import { Loop } from "./loop.ts";

export interface BacklogOptions<Item> {
  /** For the log, such as "Storing deaths". */
  readonly name: string;
  /** The least time between two writes, during which items gather. */
  readonly gatherMs: number;
  /** If it throws, the same items are offered again. */
  write(items: readonly Item[]): Promise<void>;
}

const BATCH = 2000;
/** While the database is away, items beyond this are dropped, so that memory lasts. */
const MOST_WAITING = 100_000;

/** Gathers items in memory and writes them in batches. With nothing to write, it costs nothing. */
export class Backlog<Item> {
  readonly #items: Item[] = [];
  readonly #loop: Loop;
  #writing: Promise<void> = Promise.resolve();
  #idle = false;

  constructor(
    private readonly options: BacklogOptions<Item>,
    private readonly deps: { readonly clock: Clock; readonly log: Logger },
  ) {
    this.#loop = new Loop(options.name, deps, async () => {
      this.#idle = this.#items.length === 0;
      if (this.#idle) return DAY;
      await this.flush();
      return options.gatherMs;
    });
  }

  start(): void {
    this.#loop.start();
  }

  async stop(): Promise<void> {
    await this.#loop.stop();
    await this.flush();
  }

  add(item: Item): void {
    if (this.#items.length >= MOST_WAITING) return;
    if (this.#items.push(item) === MOST_WAITING)
      this.deps.log.error(
        `${this.options.name} has fallen behind, and drops what comes until it has caught up`,
      );
    if (this.#idle) this.#loop.wake();
    this.#idle = false;
  }

  /** Resolves once everything that has been added so far is written. */
  flush(): Promise<void> {
    const drain = async (): Promise<void> => {
      for (let left = this.#items.length; left > 0; left -= BATCH) {
        const batch = this.#items.slice(0, Math.min(left, BATCH));
        await this.options.write(batch);
        this.#items.splice(0, batch.length);
      }
    };
    this.#writing = this.#writing.then(drain, drain);
    return this.#writing;
  }
}
