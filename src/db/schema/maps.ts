import { integer, jsonb, pgTable, text } from "drizzle-orm/pg-core";
import type { Module, Monument } from "../../games/rust/world/monuments.ts";

/** Servers that have been wiped with the same map, and whose train triggers have yet to be carried over. */
export const triggerCarries = pgTable("trigger_carries", { server: text().primaryKey() });

/** The map that each server runs now. */
export const maps = pgTable("maps", {
  server: text().primaryKey(),
  /** Differs between any two maps. */
  key: text().notNull(),
  size: integer().notNull(),
  monuments: jsonb().$type<readonly Monument[]>().notNull(),
  /** Null until Monument Finder has listed them. */
  modules: jsonb().$type<readonly Module[]>(),
});
