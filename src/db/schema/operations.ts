import { sql } from "drizzle-orm";
import { bigint, boolean, index, jsonb, pgTable, text, unique, uniqueIndex } from "drizzle-orm/pg-core";
import type { Identity } from "../../core/actor.ts";
import { instant, serialId } from "./columns.ts";

export const operations = pgTable(
  "operations",
  {
    id: serialId(),
    /** The workflow's id. A scheduled run's is its schedule and its instant, so it cannot start twice. */
    key: text().notNull().unique(),
    kind: text().notNull(),
    server: text().notNull(),
    initiator: jsonb().$type<Identity>().notNull(),
    reason: text(),
    input: jsonb().notNull(),
    /** When the countdown ends. */
    dueAt: instant().notNull(),
    status: text({ enum: ["running", "succeeded", "failed", "cancelled", "missed", "unknown"] }).notNull(),
    result: text(),
    /** Whether it failed after it had changed files, and put them back. */
    restored: boolean().notNull().default(false),
    /** False from the point of no return. */
    cancellable: boolean().notNull(),
    cancelledBy: jsonb().$type<Identity>(),
    startedAt: instant().notNull(),
    finishedAt: instant(),
  },
  (row) => [
    // This index is the lock: one operation at a time on each server.
    uniqueIndex("operations_one_per_server").on(row.server).where(sql`${row.status} = 'running'`),
    index().on(row.server, row.id),
  ],
);

export const operationSteps = pgTable(
  "operation_steps",
  {
    id: serialId(),
    operationId: bigint({ mode: "number" })
      .notNull()
      .references(() => operations.id, { onDelete: "cascade" }),
    name: text().notNull(),
    label: text().notNull(),
    status: text({ enum: ["running", "done", "failed"] }).notNull(),
    note: text(),
    startedAt: instant().notNull(),
    finishedAt: instant(),
  },
  (row) => [unique("operation_steps_once").on(row.operationId, row.name)],
);
