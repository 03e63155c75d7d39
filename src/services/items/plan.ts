import { Refusal } from "../../core/refusal.ts";
import { type ItemQuery, matchedAmount } from "../../games/rust/items/query.ts";
import type { Holding, ItemSupplier, Want } from "./supplier.ts";

export const LOCKER = "locker";

export function inPriorityOrder(suppliers: Iterable<ItemSupplier>): ItemSupplier[] {
  const isLocker = ({ name }: ItemSupplier): number => Number(name === LOCKER);
  return [...suppliers].sort(
    (a, b) =>
      (a.priority ?? 0) - (b.priority ?? 0) ||
      isLocker(b) - isLocker(a) ||
      a.name.localeCompare(b.name, "en", { sensitivity: "base" }),
  );
}

function withAmount({ supplier, stock }: Holding, amount: number): Holding {
  return { supplier, stock: { ...stock, amount } };
}

/** The part of each holding that the query matches. */
export function matching(holdings: readonly Holding[], query: ItemQuery): Holding[] {
  return holdings
    .map((holding) => withAmount(holding, matchedAmount(query, holding.stock)))
    .filter(({ stock }) => stock.amount > 0);
}

/** What to take from each holding, in order, so that every want is met in full. A shortfall is refused. */
export function planTake(holdings: readonly Holding[], wants: readonly Want[]): Holding[] {
  const shares = holdings.map((holding) => ({ holding, taken: 0 }));
  for (const { query, amount } of wants) {
    if (amount !== undefined && !(Number.isSafeInteger(amount) && amount >= 0))
      throw new Refusal("invalid_input", `${amount} is not an amount of items.`);
    let found = 0;
    for (const share of shares) {
      const left = { ...share.holding.stock, amount: share.holding.stock.amount - share.taken };
      const part = Math.max(
        0,
        Math.min(matchedAmount(query, left), (amount ?? Number.POSITIVE_INFINITY) - found),
      );
      share.taken += part;
      found += part;
    }
    if (amount !== undefined && found < amount) {
      const [wanted, held] = [amount.toLocaleString("en-US"), found.toLocaleString("en-US")];
      throw new Refusal("conflict", (words) =>
        words("itemShortage", { wanted, item: query.shortName ?? words("itemAny"), held }),
      );
    }
  }
  return shares.filter(({ taken }) => taken > 0).map(({ holding, taken }) => withAmount(holding, taken));
}
