import { sql } from "drizzle-orm";
import { bigint, check, index, integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { Stack } from "../../games/rust/items/stack.ts";
import { instant, serialId } from "./columns.ts";
import { operations } from "./operations.ts";

export const itemNames = pgTable("item_names", {
  shortName: text().primaryKey(),
  itemId: integer(),
  name: text(),
});

export const lockerItems = pgTable(
  "locker_items",
  {
    id: serialId(),
    playerId: text().notNull(),
    server: text().notNull(),
    item: jsonb().$type<Omit<Stack, "amount">>().notNull(),
    amount: integer().notNull(),
    addedAt: instant().notNull(),
  },
  (row) => [index().on(row.playerId, row.server), check("locker_items_amount", sql`${row.amount} >= 0`)],
);

/** What a player has used of a kit or a perk since it was last full. */
export const allowances = pgTable(
  "item_allowances",
  {
    playerId: text().notNull(),
    server: text().notNull(),
    name: text().notNull(),
    /** Amounts by item. */
    used: jsonb().$type<Readonly<Record<string, number>>>().notNull(),
    fullAt: instant().notNull(),
  },
  (row) => [primaryKey({ columns: [row.playerId, row.server, row.name] })],
);

/** One stack on its way into the game. It is `sending` before the command leaves, so a crash cannot hide it. */
export const deliveries = pgTable(
  "item_deliveries",
  {
    id: serialId(),
    playerId: text().notNull(),
    server: text().notNull(),
    stack: jsonb().$type<Stack>().notNull(),
    state: text({ enum: ["queued", "sending", "delivered", "returned", "unknown"] }).notNull(),
    note: text(),
    at: instant().notNull(),
  },
  (row) => [
    index().on(row.playerId),
    index().on(row.state).where(sql`${row.state} in ('queued', 'sending', 'unknown')`),
  ],
);

/** Players whom a restart kicked, and who have not come back yet. */
export const awaitedPlayers = pgTable(
  "awaited_players",
  {
    playerId: text().notNull(),
    server: text().notNull(),
    operationId: bigint({ mode: "number" })
      .notNull()
      .references(() => operations.id, { onDelete: "cascade" }),
  },
  (row) => [primaryKey({ columns: [row.playerId, row.server] })],
);
