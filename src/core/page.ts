/** One page of a list. Pages count from 1, and an empty list has one. */
export interface Page<Item> {
  readonly items: readonly Item[];
  readonly number: number;
  readonly count: number;
  readonly total: number;
}

/** Where a page begins. Asking past the end gives the last page, since a list can shrink between two presses. */
export function locatePage(
  total: number,
  wanted: number,
  size: number,
): Omit<Page<never>, "items"> & { offset: number } {
  const count = Math.max(1, Math.ceil(total / size));
  const number = Math.min(Math.max(1, wanted), count);
  return { number, count, total, offset: (number - 1) * size };
}

export function pageOf<Item>(items: readonly Item[], wanted: number, size: number): Page<Item> {
  const { offset, ...place } = locatePage(items.length, wanted, size);
  return { ...place, items: items.slice(offset, offset + size) };
}
