import { randomUUID } from "node:crypto";
import { ne } from "drizzle-orm";
import { type Clock, DAY } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Db } from "./database.ts";
import { backlogReceipts } from "./schema/backlogs.ts";

export interface BacklogOptions<Item> {
  /** What it stores, such as "deaths". No two backlogs share one. */
  readonly name: string;
  /** The least time between two writes, during which items gather. */
  readonly gatherMs: number;
  /** If it throws, the same items are offered again. */
  write(tx: Db, items: readonly Item[]): Promise<void>;
}

const BATCH = 2000;
/** While the database is away, items beyond this are dropped, so that memory lasts. */
const MOST_WAITING = 100_000;

/** Gathers items in memory and writes them in batches, each once. With nothing to write, it costs nothing. */
export class Backlog<Item> {
  readonly #items: Item[] = [];
  readonly #loop: Loop;
  /** The batch at the front that is not known to be written. */
  #open: { readonly id: string; readonly size: number } | undefined;
  #writing: Promise<void> = Promise.resolve();
  #idle = false;

  constructor(
    private readonly options: BacklogOptions<Item>,
    private readonly deps: { readonly db: Db; readonly clock: Clock; readonly log: Logger },
  ) {
    this.#loop = new Loop(`Storing ${options.name}`, deps, async () => {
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
        `Storing ${this.options.name} has fallen behind, and drops new ones until it has caught up`,
      );
    if (this.#idle) this.#loop.wake();
    this.#idle = false;
  }

  /** Resolves once everything that has been added so far is written. */
  flush(): Promise<void> {
    const drain = async (): Promise<void> => {
      for (let left = this.#items.length; left > 0; ) left -= await this.#writeBatch();
    };
    this.#writing = this.#writing.then(drain, drain);
    return this.#writing;
  }

  /** A commit can succeed while its answer is lost. The receipt that it leaves keeps the retry from counting twice. */
  async #writeBatch(): Promise<number> {
    const { name, write } = this.options;
    this.#open ??= { id: randomUUID(), size: Math.min(this.#items.length, BATCH) };
    const { id: batch, size } = this.#open;
    await this.deps.db.transaction(async (tx) => {
      const fresh = await tx
        .insert(backlogReceipts)
        .values({ name, batch })
        .onConflictDoUpdate({
          target: backlogReceipts.name,
          set: { batch },
          setWhere: ne(backlogReceipts.batch, batch),
        })
        .returning();
      if (fresh.length > 0) await write(tx, this.#items.slice(0, size));
    });
    this.#items.splice(0, size);
    this.#open = undefined;
    return size;
  }
}
