import { type SQL, sql } from "drizzle-orm";

/**
 * Many rows as one parameter, to select from. It is far quicker than a parameter for each value, and has no limit.
 * `columns` names their keys and types, such as `id text, "dueAt" timestamptz`.
 */
export function rowsOf(rows: readonly object[], columns: SQL): SQL {
  return sql`(select * from json_to_recordset(${JSON.stringify(rows)}::text::json) as given(${columns}))`;
}
