/** Lets a limited number of tasks run at once. The others wait in order. */
export class Slots {
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  async run<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#free > 0) this.#free -= 1;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free += 1;
    }
  }
}

/** After a failure no more are begun, and none is still running when it rejects. */
export async function forEachAtOnce<Item>(
  items: readonly Item[],
  count: number,
  act: (item: Item) => Promise<unknown>,
  signal?: AbortSignal,
): Promise<void> {
  const slots = new Slots(count);
  const failures: unknown[] = [];
  const attempt = async (item: Item): Promise<void> => {
    try {
      if (failures.length === 0 && !signal?.aborted) await act(item);
    } catch (error) {
      failures.push(error);
    }
  };
  await Promise.all(items.map((item) => slots.run(() => attempt(item))));
  signal?.throwIfAborted();
  if (failures.length > 0) throw failures[0];
}
