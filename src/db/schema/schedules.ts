import { pgTable, text } from "drizzle-orm/pg-core";
import { instant } from "./columns.ts";

export const scheduleCursors = pgTable("schedule_cursors", {
  id: text().primaryKey(),
  /** The rule that the cursor belongs to. A changed rule starts afresh, and has missed nothing. */
  rule: text().notNull(),
  /** Every occurrence up to this instant has been dealt with. */
  doneUntil: instant().notNull(),
});
