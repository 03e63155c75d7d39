import { boolean, index, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { instant, serialId } from "./columns.ts";

export const letters = pgTable(
  "letters",
  {
    id: serialId(),
    sender: text().notNull(),
    recipient: text().notNull(),
    text: text().notNull(),
    sentAt: instant().notNull(),
    readAt: instant(),
    /** Each side clears its own copy. */
    inSent: boolean().notNull(),
    inInbox: boolean().notNull(),
  },
  (row) => [index().on(row.recipient, row.id), index().on(row.sender, row.id)],
);

export const mailBlocks = pgTable(
  "mail_blocks",
  { recipient: text().notNull(), sender: text().notNull() },
  (row) => [primaryKey({ columns: [row.recipient, row.sender] })],
);
