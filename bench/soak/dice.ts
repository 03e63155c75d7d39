import { createHash } from "node:crypto";

/** Random numbers that are the same for the same seed. Each user has its own, so that timing does not reorder them. */
export class Dice {
  #rolls = 0;

  constructor(private readonly seed: string) {}

  for(purpose: string): Dice {
    return new Dice(`${this.seed}/${purpose}`);
  }

  /** A whole number, both ends included. */
  between(least: number, most: number): number {
    const roll = createHash("sha256")
      .update(`${this.seed}#${++this.#rolls}`)
      .digest()
      .readUInt32BE();
    return least + (roll % (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    const item = items[this.between(0, items.length - 1)];
    if (item === undefined) throw new Error("There is nothing to pick from");
    return item;
  }
}
