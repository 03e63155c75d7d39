import { setImmediate as giveWay } from "node:timers/promises";

const STRETCH_MS = 5;

/** A loop over very many items, during which commands are still answered and the leader's lease is still renewed. */
export async function forEachPaced<Item>(items: Iterable<Item>, work: (item: Item) => void): Promise<void> {
  let pauseAt = performance.now() + STRETCH_MS;
  for (const item of items) {
    work(item);
    if (performance.now() < pauseAt) continue;
    await giveWay();
    pauseAt = performance.now() + STRETCH_MS;
  }
}

/** As `forEachPaced`, keeping each result that is not undefined. */
export async function mapPaced<Item, Result>(
  items: Iterable<Item>,
  convert: (item: Item) => Result | undefined,
): Promise<Result[]> {
  const results: Result[] = [];
  await forEachPaced(items, (item) => {
    const result = convert(item);
    if (result !== undefined) results.push(result);
  });
  return results;
}

/** Spreads work that arrives all at once over the turns of the event loop, so that sockets are served in between. */
export class Turns {
  #last: Promise<void> = Promise.resolve();

  next(): Promise<void> {
    this.#last = this.#last.then(() => giveWay());
    return this.#last;
  }
}
