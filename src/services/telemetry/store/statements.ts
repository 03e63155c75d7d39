import { type SQL, sql } from "drizzle-orm";
import type { Db } from "../../../db/database.ts";
import { PROMOTED } from "../intake/promotion.ts";

export const PROMOTED_COLUMNS: string = PROMOTED.join(", ");

/** Queues events for the rollups. `source` has the columns of `telemetry_events`. */
export function backlogOf(source: string, quiet: boolean): string {
  return `
    insert into telemetry_backlog (quiet, first_at, last_at, events, applicant, ${PROMOTED_COLUMNS})
    select ${quiet}, min(at), max(at), count(*), applicant, ${PROMOTED_COLUMNS} from ${source}
    group by date_bin('1 day', at, 'epoch'), applicant, ${PROMOTED_COLUMNS}`;
}

/** No label and no JSON text can hold this character, so a column travels as one text with nothing to escape. */
export const SEPARATOR = "\x1e";

export function packed<Item>(
  items: readonly Item[],
  pick: (item: Item) => string | number | undefined,
): string {
  return items.map(pick).join(SEPARATOR);
}

/** The rows of a statement whose first parameters are packed columns. */
export function unpacked(columns: readonly string[]): string {
  const arrays = columns.map((_, index) => `string_to_array($${index + 1}, chr(30), '')`);
  return `(select ${arrays.map((array, index) => `unnest(${array}) as ${columns[index]}`).join(", ")}) as given`;
}

/** From a packed column of milliseconds. */
export const instantOf = (column: string): string => `to_timestamp(${column}::float8 / 1000)`;

export async function resultOf<Row>(db: Db, query: SQL): Promise<Row[]> {
  return [...(await db.execute(query))] as Row[];
}

/** A time as a query returns it, for `new Date`. */
export function millis(column: string): SQL {
  return sql.raw(`(extract(epoch from ${column}) * 1000)::float8`);
}

/** A transaction in which nothing else changes the rollups. */
export function withRollups<Result>(db: Db, work: (tx: Db) => Promise<Result>): Promise<Result> {
  return db.transaction(async (tx) => {
    await tx.execute(
      sql`select pg_advisory_xact_lock(hashtext('garrison.telemetry')), set_config('jit', 'off', true)`,
    );
    return work(tx);
  });
}

/** Lets this transaction past the trigger that keeps raw events from being deleted. */
export async function allowDeleting(tx: Db): Promise<void> {
  await tx.execute(sql`select set_config('garrison.deleting', 'on', true)`);
}
