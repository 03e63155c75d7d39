import { sql } from "drizzle-orm";
import { pgTable, text, uniqueIndex } from "drizzle-orm/pg-core";
import { instant, serialId } from "./columns.ts";

export const tokens = pgTable(
  "tokens",
  {
    id: serialId(),
    name: text().notNull(),
    staffGroup: text().notNull(),
    /** SHA-256. The token itself is shown once and kept nowhere. */
    hash: text().notNull().unique(),
    createdAt: instant().notNull(),
    revokedAt: instant(),
  },
  (row) => [uniqueIndex("tokens_live_name").on(row.name).where(sql`${row.revokedAt} is null`)],
);
