import { sql } from "drizzle-orm";
import { bigint, index, jsonb, pgTable, text, uniqueIndex } from "drizzle-orm/pg-core";
import type { Identity } from "../../core/actor.ts";
import { instant, serialId } from "./columns.ts";

/** One card: everything that was reported about one player on one server, until staff close it. */
export const reports = pgTable(
  "reports",
  {
    id: serialId(),
    openedAt: instant().notNull(),
    server: text().notNull(),
    /** Null for feedback, which is about nobody. */
    targetId: text(),
    targetName: text(),
    /** Who has claimed it, or who closed it. */
    handler: jsonb().$type<Identity>(),
    closedAt: instant(),
    /** The case that closed it. Null if it is open or was dismissed. */
    caseId: bigint({ mode: "number" }),
  },
  (row) => [
    uniqueIndex("reports_open").on(row.server, row.targetId).where(sql`${row.closedAt} is null`),
    index().on(row.targetId),
  ],
);

export const reportEntries = pgTable(
  "report_entries",
  {
    id: serialId(),
    reportId: bigint({ mode: "number" })
      .notNull()
      .references(() => reports.id, { onDelete: "cascade" }),
    at: instant().notNull(),
    /** A Steam id, or the caller's id for one made with /report. */
    reporterId: text().notNull(),
    reporterName: text().notNull(),
    via: text({ enum: ["game", "discord", "terminal"] }).notNull(),
    category: text().notNull(),
    text: text().notNull(),
    /** Where the target stood, in words. */
    place: text(),
  },
  (row) => [index().on(row.reportId), index().on(row.reporterId, row.at)],
);
