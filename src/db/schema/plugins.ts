import { integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { Identity } from "../../core/actor.ts";
import { bytes, instant } from "./columns.ts";

/** Earlier states of plugins' code, configs, data and language files. */
export const fileVersions = pgTable(
  "file_versions",
  {
    server: text().notNull(),
    path: text().notNull(),
    /** Counts from 1 for each file. */
    number: integer().notNull(),
    /** Gzipped. Null if there was no file. */
    content: bytes(),
    size: integer().notNull(),
    checksum: text().notNull(),
    /** Null if Garrison found the file like this. */
    author: jsonb().$type<Identity>(),
    note: text().notNull(),
    at: instant().notNull(),
  },
  (row) => [primaryKey({ columns: [row.server, row.path, row.number] })],
);

/** Plugins that Garrison has taken in hand and must leave running. A row outlives a crash. */
export const pendingLoads = pgTable(
  "pending_loads",
  {
    server: text().notNull(),
    plugin: text().notNull(),
    /** Once a file may have been written: which, and the version to go back to. */
    undo: jsonb().$type<{ readonly path: string; readonly number: number }>(),
  },
  (row) => [primaryKey({ columns: [row.server, row.plugin] })],
);

/** The newest release of each plugin that staff have been told of. */
export const pluginUpdateNotices = pgTable(
  "plugin_update_notices",
  { server: text().notNull(), plugin: text().notNull(), version: text().notNull() },
  (row) => [primaryKey({ columns: [row.server, row.plugin] })],
);

/** Releases that were handed to a server's update, until it is known how they fared. */
export const ridingPlugins = pgTable(
  "riding_plugins",
  {
    server: text().notNull(),
    plugin: text().notNull(),
    version: text().notNull(),
    /** Of the new code. */
    checksum: text().notNull(),
    /** The numbers in `file_versions` of its code and its config before the update. */
    earlierCode: integer().notNull(),
    earlierConfig: integer().notNull(),
  },
  (row) => [primaryKey({ columns: [row.server, row.plugin] })],
);

export const packs = pgTable("packs", {
  name: text().primaryKey(),
  /** The server that it was saved from. */
  server: text().notNull(),
  /** Permissions by group. */
  groups: jsonb().$type<Readonly<Record<string, readonly string[]>>>().notNull(),
  savedBy: jsonb().$type<Identity>().notNull(),
  savedAt: instant().notNull(),
});

export const packPlugins = pgTable(
  "pack_plugins",
  {
    pack: text()
      .notNull()
      .references(() => packs.name, { onDelete: "cascade" }),
    name: text().notNull(),
    version: text().notNull(),
    source: bytes().notNull(),
    config: bytes(),
  },
  (row) => [primaryKey({ columns: [row.pack, row.name] })],
);
