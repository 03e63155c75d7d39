import { sql } from "drizzle-orm";
import { doublePrecision, index, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { Died } from "../../games/rust/events.ts";
import { instant } from "./columns.ts";

/** The life of one world, from a wipe to the next. */
export const seasons = pgTable(
  "seasons",
  {
    server: text().notNull(),
    /** When the game says that the world was made. */
    wipedAt: instant().notNull(),
    /** When Garrison first saw it ready for players. */
    openedAt: instant().notNull(),
    /** Null for the world that is being played. */
    endedAt: instant(),
  },
  (row) => [primaryKey({ columns: [row.server, row.wipedAt] })],
);

export const deaths = pgTable(
  "deaths",
  {
    at: instant().notNull(),
    server: text().notNull(),
    victimId: text().notNull(),
    killerId: text(),
    kind: text().$type<Died["kind"]>().notNull(),
    /** Null if a player did it. */
    cause: text(),
  },
  (row) => [index().on(row.victimId), index().on(row.killerId), index().using("brin", row.at)],
);

/** Running totals, written with the deaths that they count, so that a leaderboard never reads those. */
export const tallies = pgTable(
  "tallies",
  {
    playerId: text().notNull(),
    server: text().notNull(),
    period: text({ enum: ["wipe", "week", "all"] }).notNull(),
    /** When that wipe or week began. For all time, 1970. */
    since: instant().notNull(),
    kills: integer().notNull().default(0),
    /** Suicides aside. */
    deaths: integer().notNull().default(0),
    suicides: integer().notNull().default(0),
    seconds: integer().notNull().default(0),
    ratio: doublePrecision().notNull().generatedAlwaysAs(sql`kills::float8 / greatest(deaths, 1)`),
  },
  (row) => [
    primaryKey({ columns: [row.playerId, row.server, row.period, row.since] }),
    ...(["kills", "deaths", "suicides", "seconds", "ratio"] as const).map((name) =>
      index(`tallies_by_${name}`).on(row.server, row.period, row.since, row[name]),
    ),
  ],
);
