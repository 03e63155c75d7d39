import { boolean, index, integer, pgTable, text } from "drizzle-orm/pg-core";
import { instant, serialId } from "./columns.ts";

export const announcements = pgTable("announcements", {
  id: serialId(),
  /** Rises with each change, which is how the leading node notices one. */
  revision: integer().notNull().default(1),
  /** Sent in turn. */
  messages: text().array().notNull(),
  sent: integer().notNull().default(0),
  /** As it was typed. It is read against `setAt` and `timezone`. */
  when: text().notNull(),
  setAt: instant().notNull(),
  timezone: text().notNull(),
  /** Nothing before this is due: it is when the time was set, or when a pause ended. */
  since: instant().notNull(),
  paused: boolean().notNull().default(false),
  /** Null for all servers. */
  server: text(),
  inGame: boolean().notNull(),
  channelId: text(),
  roleId: text(),
  /** With any of these three, it is an embed. */
  title: text(),
  color: integer(),
  image: text(),
});

/** Lines that wait for their time, or for their server, on the way to game chat or to the kill feed's channel. */
export const queuedLines = pgTable(
  "queued_lines",
  {
    id: serialId(),
    server: text().notNull(),
    target: text({ enum: ["game", "feed"] }).notNull(),
    text: text().notNull(),
    dueAt: instant().notNull(),
    expiresAt: instant().notNull(),
    /** What staff are told was skipped, if it expires. */
    subject: text(),
  },
  (row) => [index().on(row.dueAt)],
);
