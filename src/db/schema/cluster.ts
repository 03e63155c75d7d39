import { boolean, pgTable, text } from "drizzle-orm/pg-core";
import { instant } from "./columns.ts";

/** One row: who leads, and until when by the database's clock. */
export const lease = pgTable("lease", {
  singleton: boolean().primaryKey().default(true),
  node: text().notNull(),
  /** The process that holds it. Null while it is kept for `node`, to which it is being handed. */
  holder: text(),
  expiresAt: instant().notNull(),
  /** The node that was leading when a second one first appeared. Local hosts that name no node are its. */
  firstNode: text(),
});

/** When each node last showed that it is running. */
export const nodes = pgTable("nodes", {
  name: text().primaryKey(),
  seenAt: instant().notNull(),
});
