import {
  bigint,
  boolean,
  index,
  integer,
  pgTable,
  primaryKey,
  text,
  unique,
  uuid,
} from "drizzle-orm/pg-core";
import { instant, serialId } from "./columns.ts";

// The raw events and the sessions are partitioned, which Drizzle cannot express: see migrations/0003_telemetry.sql.

/** Each row stands for one partition of the events and one of the sessions, whose names end in its id. */
export const telemetryPartitions = pgTable("telemetry_partitions", {
  id: serialId(),
  applicant: text().notNull(),
  fromDay: integer().notNull(),
  untilDay: integer().notNull(),
});

export const telemetryQuarantine = pgTable(
  "telemetry_quarantine",
  {
    id: serialId(),
    applicant: text().notNull(),
    key: uuid().notNull(),
    install: text(),
    reason: text().notNull(),
    raw: text().notNull(),
    receivedAt: instant().notNull(),
    replayedAt: instant(),
  },
  (row) => [unique().on(row.applicant, row.key), index().on(row.applicant, row.receivedAt)],
);

/** Events that are stored and not yet rolled up, like ones in one row. Intake only appends, so no node waits for another. */
export const telemetryBacklog = pgTable("telemetry_backlog", {
  id: serialId(),
  firstAt: instant().notNull(),
  lastAt: instant().notNull(),
  events: integer().notNull(),
  /** Counted again by a rebuild, and so no news. */
  quiet: boolean().notNull().default(false),
  applicant: text().notNull(),
  name: text(),
  install: text(),
  session: text(),
  modVersion: text(),
  libraryVersion: text(),
  gameVersion: text(),
  platform: text(),
  language: text(),
  error: text(),
  errorType: text(),
  errorPlace: text(),
});

/** Counts for each day. `name` is the event's name, the error's fingerprint, or empty. */
export const telemetryTotals = pgTable(
  "telemetry_totals",
  {
    applicant: text().notNull(),
    kind: text({ enum: ["events", "errors", "sessions", "installs"] }).notNull(),
    day: integer().notNull(),
    name: text().notNull(),
    count: bigint({ mode: "number" }).notNull(),
  },
  (row) => [primaryKey({ columns: [row.applicant, row.kind, row.day, row.name] })],
);

export const telemetryInstalls = pgTable(
  "telemetry_installs",
  {
    install: text().notNull(),
    applicant: text().notNull(),
    firstDay: integer().notNull(),
    lastDay: integer().notNull(),
  },
  (row) => [
    primaryKey({ columns: [row.install, row.applicant] }),
    index().on(row.applicant, row.lastDay, row.firstDay),
  ],
);

/** Exceptions of one type and stack, with what staff have been told and have decided. */
export const telemetryErrors = pgTable(
  "telemetry_errors",
  {
    id: serialId(),
    applicant: text().notNull(),
    fingerprint: text().notNull(),
    type: text().notNull(),
    place: text(),
    versions: text().array().notNull(),
    firstAt: instant().notNull(),
    lastAt: instant().notNull(),
    foundAt: instant().notNull(),
    spikedAt: instant(),
    /** Null while it is open. Otherwise the versions in which it had been seen when it was resolved. */
    resolvedAfter: text().array(),
  },
  (row) => [unique().on(row.applicant, row.fingerprint), index().on(row.applicant, row.foundAt)],
);

/** Events that PostHog has yet to take. */
export const telemetryForwarding = pgTable(
  "telemetry_forwarding",
  { id: serialId(), applicant: text().notNull(), day: integer().notNull(), key: uuid().notNull() },
  (row) => [index().on(row.applicant, row.id)],
);
