interface Waiter<Item> {
  readonly items: readonly Item[];
  readonly weight: number;
  resolve(): void;
  reject(error: unknown): void;
}

export interface CommitLimits {
  /** The most weight that is put together. A heavier request goes alone. */
  readonly heaviest: number;
  readonly timeoutMs: number;
}

/** More commits are begun beside the first, but only for a group that is this full: small ones gain more by waiting. */
const WORTH_ANOTHER = { share: 1 / 3, requests: 16 };
const MOST_AT_ONCE = 3;

/** Writes what arrives during one commit together in the next, so that many small requests share a flush to disk. */
export class GroupCommit<Item> {
  readonly #waiting: Waiter<Item>[] = [];
  #waitingWeight = 0;
  #writing = 0;

  constructor(
    private readonly write: (items: readonly Item[]) => Promise<void>,
    private readonly limits: CommitLimits,
  ) {}

  /** Resolves once the items are committed. */
  add(items: readonly Item[], weight: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ items, weight, resolve, reject });
      this.#waitingWeight += weight;
      this.#wake();
    });
  }

  /** The commit begins once the requests that have arrived meanwhile are read, so that they are in it. */
  #wake(): void {
    const isFull =
      this.#waitingWeight >= this.limits.heaviest * WORTH_ANOTHER.share ||
      this.#waiting.length >= WORTH_ANOTHER.requests;
    if (this.#waiting.length === 0 || this.#writing >= (isFull ? MOST_AT_ONCE : 1)) return;
    this.#writing += 1;
    setImmediate(async () => {
      if (this.#waiting.length > 0) await this.#commit(this.#take(this.limits.heaviest));
      this.#writing -= 1;
      this.#wake();
    });
  }

  async #commit(group: readonly Waiter<Item>[]): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(this.#giveUp()), this.limits.timeoutMs);
        this.write(group.flatMap(({ items }) => items)).then(resolve, reject);
      });
      for (const { resolve } of group) resolve();
    } catch (error) {
      for (const { reject } of group) reject(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Those behind a commit that hangs have waited about as long, and would each wait as long again. */
  #giveUp(): Error {
    const error = Object.assign(new Error("The commit was not answered"), { code: "ETIMEDOUT" });
    for (const { reject } of this.#take(Number.POSITIVE_INFINITY)) reject(error);
    return error;
  }

  #take(heaviest: number): Waiter<Item>[] {
    let total = 0;
    const over = this.#waiting.findIndex(({ weight }) => {
      total += weight;
      return total > heaviest;
    });
    const group = this.#waiting.splice(0, over < 0 ? this.#waiting.length : Math.max(over, 1));
    for (const { weight } of group) this.#waitingWeight -= weight;
    return group;
  }
}
