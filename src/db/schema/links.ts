import { pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { instant } from "./columns.ts";

/** One Discord account is one player, and the other way round. */
export const links = pgTable("links", {
  discordId: text().primaryKey(),
  playerId: text().notNull().unique(),
  linkedAt: instant().notNull(),
  /** The member's roles when Discord was last asked. */
  roles: text().array().notNull(),
  rolesCheckedAt: instant().notNull(),
});

export const linkCodes = pgTable("link_codes", {
  discordId: text().primaryKey(),
  code: text().notNull().unique(),
  roles: text().array().notNull(),
  expiresAt: instant().notNull(),
});

/** The plugin groups that Garrison has put players in, and so the only ones that it takes them out of. */
export const grantedGroups = pgTable(
  "granted_groups",
  { playerId: text().notNull(), server: text().notNull(), group: text().notNull() },
  (row) => [primaryKey({ columns: [row.playerId, row.server, row.group] })],
);

export const whitelistEntries = pgTable(
  "whitelist_entries",
  {
    server: text().notNull(),
    kind: text({ enum: ["player", "role"] }).notNull(),
    /** The id of the player or of the Discord role. */
    subject: text().notNull(),
    addedAt: instant().notNull(),
  },
  (row) => [primaryKey({ columns: [row.server, row.kind, row.subject] })],
);
