import { sql } from "drizzle-orm";
import { index, integer, pgTable, primaryKey, text, uniqueIndex } from "drizzle-orm/pg-core";
import type { ChatChannel } from "../../games/rust/events.ts";
import { instant, serialId } from "./columns.ts";

export const players = pgTable(
  "players",
  {
    /** A Steam id, or the account name in a game that has no other. */
    id: text().primaryKey(),
    name: text().notNull(),
    firstSeenAt: instant().notNull(),
    lastSeenAt: instant().notNull(),
  },
  (row) => [index().on(row.lastSeenAt)],
);

export const playerNames = pgTable(
  "player_names",
  {
    playerId: text().notNull(),
    name: text().notNull(),
    /** The name as searches compare it. */
    folded: text().notNull(),
    lastSeenAt: instant().notNull(),
  },
  (row) => [
    primaryKey({ columns: [row.playerId, row.name] }),
    index("player_names_prefix").on(sql`${row.folded} collate "C"`),
  ],
);

/** Play time is the sum of `endedAt - startedAt`. Sessions of one player on one server never overlap. */
export const playerSessions = pgTable(
  "player_sessions",
  {
    playerId: text().notNull(),
    server: text().notNull(),
    startedAt: instant().notNull(),
    /** The last moment at which the player is known to have been there. It moves on while they stay. */
    endedAt: instant().notNull(),
  },
  (row) => [
    primaryKey({ columns: [row.playerId, row.server, row.startedAt] }),
    index().on(row.server, row.startedAt),
  ],
);

export const playerAddresses = pgTable(
  "player_addresses",
  { playerId: text().notNull(), address: text().notNull(), lastSeenAt: instant().notNull() },
  (row) => [primaryKey({ columns: [row.playerId, row.address] }), index().on(row.address)],
);

export const chatLines = pgTable(
  "chat_lines",
  {
    id: serialId(),
    at: instant().notNull(),
    server: text().notNull(),
    playerId: text().notNull(),
    channel: text().$type<ChatChannel>().notNull(),
    text: text().notNull(),
    /** How often the player had said the same in that second already. */
    repeat: integer().notNull(),
  },
  (row) => [
    uniqueIndex("chat_lines_once").on(
      row.playerId,
      row.at,
      row.server,
      row.channel,
      sql`hashtext(${row.text})`,
      row.repeat,
    ),
    index().using("brin", row.at),
  ],
);

/** Keeps an erased player's lines from coming back out of a game's chat history. It lasts as long as chat does. */
export const chatErasures = pgTable("chat_erasures", {
  playerId: text().primaryKey(),
  upTo: instant().notNull(),
});

/** Those whom the console has announced as owner or moderator, for servers whose users.cfg cannot be read. */
export const gameAdmins = pgTable(
  "game_admins",
  { server: text().notNull(), playerId: text().notNull() },
  (row) => [primaryKey({ columns: [row.server, row.playerId] })],
);
