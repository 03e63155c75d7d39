import { sql } from "drizzle-orm";
import { boolean, index, integer, jsonb, pgTable, text } from "drizzle-orm/pg-core";
import type { StoredMessage } from "../../discord/message.ts";
import { instant, serialId } from "./columns.ts";

export const outbox = pgTable(
  "outbox",
  {
    id: serialId(),
    /** Set for a message that is kept current by editing it in place. */
    key: text().unique(),
    /** A channel's id, or another destination. See `src/outbox/destination.ts`. */
    channelId: text().notNull(),
    message: jsonb().$type<StoredMessage>().notNull(),
    nonce: text().notNull(),
    revision: integer().notNull().default(1),
    /** The revision that Discord is known to show. */
    shownRevision: integer().notNull().default(0),
    pending: boolean().notNull().default(true),
    messageId: text(),
    /** Tries since the last success. It is counted before each try, so a crash leaves its mark. */
    attempts: integer().notNull().default(0),
    dueAt: instant().notNull(),
    /** When the first send began of which it is not known whether it arrived. */
    doubtSince: instant(),
    /** What those sends said. */
    fingerprints: text().array().notNull().default([]),
    /** After this it is no longer worth sending. */
    expiresAt: instant(),
    /** What staff are told was skipped, if it expires. */
    subject: text(),
    /** The message is to be deleted from its channel. */
    withdrawn: boolean().notNull().default(false),
    /** Why Discord will never take this revision. */
    rejection: text(),
  },
  (row) => [index("outbox_pending").on(row.channelId, row.id).where(sql`${row.pending}`)],
);

/** Channels that are gone or closed to the bot. Their messages wait, and staff are told once. */
export const lostChannels = pgTable("lost_channels", {
  channelId: text().primaryKey(),
  reason: text().notNull(),
  since: instant().notNull(),
});
