import { sql } from "drizzle-orm";
import { bigint, index, pgTable, primaryKey, text, uniqueIndex } from "drizzle-orm/pg-core";
import { instant, serialId } from "./columns.ts";

export const commandVotes = pgTable(
  "command_votes",
  {
    id: serialId(),
    server: text().notNull(),
    topic: text().notNull(),
    /** `passing` lasts until the game has answered the command, which is `failed` if it did not take it. */
    state: text({ enum: ["open", "passing", "passed", "failed", "expired", "cancelled"] }).notNull(),
    remindedAt: instant().notNull(),
    endsAt: instant().notNull(),
  },
  (row) => [
    uniqueIndex("command_votes_one_open").on(row.server, row.topic).where(sql`${row.state} = 'open'`),
    index().on(row.server, row.topic, row.id),
  ],
);

export const commandVoters = pgTable(
  "command_voters",
  {
    voteId: bigint({ mode: "number" })
      .notNull()
      .references(() => commandVotes.id, { onDelete: "cascade" }),
    playerId: text().notNull(),
  },
  (row) => [primaryKey({ columns: [row.voteId, row.playerId] })],
);

export const barredVoters = pgTable(
  "barred_voters",
  { server: text().notNull(), playerId: text().notNull() },
  (row) => [primaryKey({ columns: [row.server, row.playerId] })],
);
