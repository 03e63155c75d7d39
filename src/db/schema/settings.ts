import { json, pgTable, primaryKey, text } from "drizzle-orm/pg-core";

/** What was chosen on settings pages. A setting that is at its default has no row. */
export const settingValues = pgTable(
  "setting_values",
  {
    /** `global`, or the id of the member whose own setting it is. */
    owner: text().notNull(),
    key: text().notNull(),
    /** Wrapped, because the driver reads a bare JSON string such as "1" as the number. */
    stored: json().$type<{ readonly value: unknown }>().notNull(),
  },
  (row) => [primaryKey({ columns: [row.owner, row.key] })],
);
