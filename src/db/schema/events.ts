import { sql } from "drizzle-orm";
import { bigint, boolean, index, jsonb, pgTable, primaryKey, text, unique } from "drizzle-orm/pg-core";
import type { Script } from "../../services/events/script.ts";
import { instant, serialId } from "./columns.ts";

export const eventRuns = pgTable(
  "event_runs",
  {
    id: serialId(),
    server: text().notNull(),
    eventId: text().notNull(),
    /** When the world that it ran in was made. Empty for a game that does not say. */
    wipe: text().notNull(),
    /** A copy, so that its buttons mean the same after the files have changed. */
    script: jsonb().$type<Script>().notNull(),
    startedAt: instant().notNull(),
    endsAt: instant().notNull(),
  },
  (row) => [index().on(row.server, row.wipe)],
);

/** How far one player has got. Neither a second Discord account nor a second Steam account starts afresh. */
export const eventPlayers = pgTable(
  "event_players",
  {
    runId: bigint({ mode: "number" })
      .notNull()
      .references(() => eventRuns.id, { onDelete: "cascade" }),
    playerId: text().notNull(),
    discordId: text().notNull(),
    page: text().notNull(),
    /** The pages whose outcomes they have had. */
    paid: text().array().notNull(),
    /** True from the choice until the game has answered the page's commands. */
    owed: boolean().notNull(),
  },
  (row) => [
    primaryKey({ columns: [row.playerId, row.runId] }),
    unique("event_players_once").on(row.runId, row.discordId),
    index().on(row.runId).where(sql`${row.owed}`),
  ],
);
