import { pgTable, text } from "drizzle-orm/pg-core";

/** The last batch that each backlog has written. See `src/db/backlog.ts`. */
export const backlogReceipts = pgTable("backlog_receipts", {
  name: text().primaryKey(),
  batch: text().notNull(),
});
