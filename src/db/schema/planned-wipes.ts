import { sql } from "drizzle-orm";
import { bigint, index, pgTable, text, unique } from "drizzle-orm/pg-core";
import { instant, serialId } from "./columns.ts";

/** A one-off date, or an occurrence of a rule that is near or has been dealt with. */
export const plannedWipes = pgTable(
  "planned_wipes",
  {
    id: serialId(),
    server: text().notNull(),
    at: instant().notNull(),
    /** Empty for a one-off date. A row whose rule has left the config no longer counts. */
    rule: text().notNull(),
    kind: text({ enum: ["map", "full"] }).notNull(),
    state: text({ enum: ["planned", "done", "cancelled", "missed", "failed"] }).notNull(),
    /** The shortest of the notice periods that has been announced. */
    noticedMs: bigint({ mode: "number" }),
  },
  (row) => [
    unique("planned_wipes_once").on(row.server, row.at, row.rule),
    index("planned_wipes_open").on(row.at).where(sql`${row.state} = 'planned'`),
  ],
);
