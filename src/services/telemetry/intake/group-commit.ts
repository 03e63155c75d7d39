interface Waiter<Item> {
  readonly items: readonly Item[];
  readonly weight: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** A second commit is begun beside the first, but only for a group that is this full: small ones gain more by waiting. */
const WORTH_A_SECOND = 1 / 4;

/** Writes what arrives during one commit together in the next, so that many small requests share a flush to disk. */
export class GroupCommit<Item> {
  readonly #waiting: Waiter<Item>[] = [];
  #waitingWeight = 0;
  #writing = 0;

  constructor(
    private readonly write: (items: readonly Item[]) => Promise<void>,
    /** The most weight that is put together. A heavier request goes alone. */
    private readonly heaviest: number,
  ) {}

  /** Resolves once the items are committed. */
  add(items: readonly Item[], weight: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ items, weight, resolve, reject });
      this.#waitingWeight += weight;
      if (this.#writing === 2 || (this.#writing === 1 && !this.#isFull())) return;
      this.#writing += 1;
      setImmediate(() => this.#drain());
    });
  }

  #isFull(): boolean {
    return this.#waitingWeight >= this.heaviest * WORTH_A_SECOND;
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0 && (this.#writing === 1 || this.#isFull())) {
      const group = this.#nextGroup();
      try {
        await this.write(group.flatMap(({ items }) => items));
        for (const { resolve } of group) resolve();
      } catch (error) {
        for (const { reject } of group) reject(error);
      }
    }
    this.#writing -= 1;
  }

  #nextGroup(): Waiter<Item>[] {
    let total = 0;
    const over = this.#waiting.findIndex(({ weight }) => {
      total += weight;
      return total > this.heaviest;
    });
    const group = this.#waiting.splice(0, over < 0 ? this.#waiting.length : Math.max(over, 1));
    for (const { weight } of group) this.#waitingWeight -= weight;
    return group;
  }
}
