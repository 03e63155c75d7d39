import { json, pgTable, text } from "drizzle-orm/pg-core";
import { instant } from "./columns.ts";

/** Requests that changed something, so that a repeat of one does nothing. */
export const handledRequests = pgTable("handled_requests", {
  id: text().primaryKey(),
  at: instant().notNull(),
});

/** What the Confirm and page buttons under a reply stand for. It is stored so that they outlive the process. */
export const prompts = pgTable("prompts", {
  id: text().primaryKey(),
  command: text().notNull(),
  /** A preview's plan, or the options of a paged command. Not jsonb, which takes no NUL and reorders keys. */
  payload: json().notNull(),
  actorId: text().notNull(),
  expiresAt: instant().notNull(),
  answeredAt: instant(),
});
