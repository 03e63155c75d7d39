import type { Sql } from "postgres";

/** How one kind of work stands. */
export interface Tally {
  /** What Garrison acknowledged, and so owes. */
  readonly owed: number;
  readonly lost: readonly string[];
  readonly doubled: readonly string[];
}

export interface Workload {
  readonly name: string;
  readonly everyMs: number;
  step(): Promise<unknown> | unknown;
  tally(sql: Sql): Promise<Tally>;
}

/** What was asked for without an answer may have happened or not, but not twice. */
export function compare(acknowledged: Iterable<string>, happened: Iterable<string>): Tally {
  const counts = new Map<string, number>();
  for (const key of happened) counts.set(key, (counts.get(key) ?? 0) + 1);
  const owed = [...acknowledged];
  return {
    owed: owed.length,
    lost: owed.filter((key) => !counts.has(key)),
    doubled: [...counts].flatMap(([key, count]) => (count > 1 ? key : [])),
  };
}
