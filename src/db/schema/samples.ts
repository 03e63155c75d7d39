import { doublePrecision, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { instant } from "./columns.ts";

/** Heartbeats, added up over steps of several lengths. A step in which the server never answered has no row. */
export const serverSamples = pgTable(
  "server_samples",
  {
    server: text().notNull(),
    stepMinutes: integer().notNull(),
    at: instant().notNull(),
    count: integer().notNull(),
    /** The most at once. The other figures are means, and null where the game does not tell them. */
    players: doublePrecision(),
    frameRate: doublePrecision(),
    memoryMb: doublePrecision(),
    entities: doublePrecision(),
  },
  (row) => [primaryKey({ columns: [row.server, row.stepMinutes, row.at] })],
);

/** When the game's process began, whoever started it. */
export const serverBoots = pgTable(
  "server_boots",
  { server: text().notNull(), at: instant().notNull() },
  (row) => [primaryKey({ columns: [row.server, row.at] })],
);

/** Troubles that staff have been told of, and that have not ended. */
export const openAlerts = pgTable(
  "open_alerts",
  {
    server: text().notNull(),
    kind: text({ enum: ["down", "slow"] }).notNull(),
    since: instant().notNull(),
  },
  (row) => [primaryKey({ columns: [row.server, row.kind] })],
);
