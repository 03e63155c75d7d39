import { sql } from "drizzle-orm";
import { bigint, boolean, index, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { Identity } from "../../core/actor.ts";
import { bytes, instant, serialId } from "./columns.ts";

export const CASE_KINDS = ["kick", "ban", "unban", "mute", "unmute", "warn", "note"] as const;
export const SANCTION_KINDS = ["ban", "mute"] as const;

/** The record, and also what should be true: on each server, the longest ban or mute in force is the one that counts. */
export const cases = pgTable(
  "cases",
  {
    id: serialId(),
    at: instant().notNull(),
    kind: text({ enum: CASE_KINDS }).notNull(),
    playerId: text().notNull(),
    playerName: text().notNull(),
    reason: text().notNull(),
    preset: text(),
    /** The end of a ban or a mute, in whole seconds. Null is never. */
    until: instant(),
    /** Null is every server, those added later included. */
    servers: text().array(),
    actor: jsonb().$type<Identity>().notNull(),
    source: text({ enum: ["staff", "game", "import"] }).notNull(),
    /** The servers on which it has been lifted, while it stands on others. */
    liftedOn: text().array().notNull().default(sql`'{}'`),
    /** When it was lifted on the last of its servers. */
    liftedAt: instant(),
  },
  (row) => [index().on(row.playerId)],
);

const caseId = () =>
  bigint({ mode: "number" })
    .notNull()
    .references(() => cases.id, { onDelete: "cascade" });

export const caseEvidence = pgTable(
  "case_evidence",
  { id: serialId(), caseId: caseId(), name: text().notNull(), data: bytes().notNull() },
  (row) => [index().on(row.caseId)],
);

export const caseAmendments = pgTable(
  "case_amendments",
  {
    id: serialId(),
    caseId: caseId(),
    at: instant().notNull(),
    actor: jsonb().$type<Identity>().notNull(),
    /** What was changed, with the old value. */
    change: text().notNull(),
  },
  (row) => [index().on(row.caseId)],
);

/** What each server was last seen to hold. A difference from its list now is a change that was made in game. */
export const sanctionMarks = pgTable(
  "sanction_marks",
  {
    server: text().notNull(),
    kind: text({ enum: SANCTION_KINDS }).notNull(),
    playerId: text().notNull(),
    held: boolean().notNull(),
    until: instant(),
    reason: text().notNull(),
    /** The newest case that it stood for. An unban in game lifts none that is newer. */
    caseId: bigint({ mode: "number" }).notNull(),
    /** Set before a change is sent and cleared once it is read back, so that it is never taken for the game's own. */
    sending: boolean().notNull(),
    failure: text(),
  },
  (row) => [primaryKey({ columns: [row.server, row.kind, row.playerId] })],
);
