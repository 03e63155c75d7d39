import { index, pgTable, text } from "drizzle-orm/pg-core";
import type { Identity } from "../../core/actor.ts";
import { instant, serialId } from "./columns.ts";

const AUDIT_OUTCOMES = ["done", "refused", "failed", "unknown"] as const;

export const auditLog = pgTable(
  "audit_log",
  {
    id: serialId(),
    at: instant().notNull(),
    actorKind: text().$type<Identity["kind"]>().notNull(),
    actorId: text().notNull(),
    actorName: text().notNull(),
    action: text().notNull(),
    server: text(),
    detail: text(),
    outcome: text({ enum: AUDIT_OUTCOMES }).notNull(),
    /** Why it was refused, or how it failed. */
    cause: text(),
  },
  (row) => [index().on(row.actorId, row.id), index().on(row.server, row.id)],
);
