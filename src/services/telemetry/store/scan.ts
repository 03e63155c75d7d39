import { type SQL, sql } from "drizzle-orm";
import { type Db, onlyRow } from "../../../db/database.ts";
import { resultOf } from "./statements.ts";

export interface Scan {
  /** A table with `key` and `raw`, which every row gets. */
  readonly table: "telemetry_events" | "telemetry_quarantine";
  readonly columns: SQL;
  /** It must name one applicant. */
  readonly where: SQL;
  readonly order?: SQL;
}

export interface Scanned {
  readonly key: string;
  readonly raw: string;
}

const ROWS_AT_ONCE = 200;
/** A longer event is fetched by itself. */
const LONG = 64 * 1024;

/** Reads raw events of any number and size in bounded memory, for as long as `visit` returns true. */
export function scan<Row extends Scanned>(
  db: Db,
  { table, columns, where, order }: Scan,
  visit: (rows: Row[]) => boolean | Promise<boolean>,
): Promise<void> {
  const source = sql`${sql.raw(table)} where ${where}`;
  return db.transaction(
    async (tx) => {
      await tx.execute(sql`declare scan no scroll cursor for
        select key, case when octet_length(raw) <= ${LONG} then raw else '' end as raw, ${columns}
        from ${source} ${order ? sql`order by ${order}` : sql``}`);
      for (;;) {
        const rows = await resultOf<Row>(tx, sql.raw(`fetch ${ROWS_AT_ONCE} from scan`));
        if (rows.length === 0) return;
        if (rows.every(({ raw }) => raw !== "")) {
          if (!(await visit(rows))) return;
          continue;
        }
        for (const row of rows) {
          const whole = sql`select raw from ${source} and key = ${row.key}`;
          const { raw } = row.raw ? row : onlyRow(await resultOf<Scanned>(tx, whole));
          if (!(await visit([{ ...row, raw }]))) return;
        }
      }
    },
    { isolationLevel: "repeatable read" },
  );
}
