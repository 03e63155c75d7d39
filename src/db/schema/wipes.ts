import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
} from "drizzle-orm/pg-core";
import type { Identity } from "../../core/actor.ts";
import type { WipeWishes } from "../../orchestrator/wipe/spec.ts";
import type { WipeRecord } from "../../orchestrator/wipe/worlds.ts";
import { instant, serialId } from "./columns.ts";

/** Settings for a server's next wipe only. */
export const nextWipes = pgTable("next_wipes", {
  server: text().primaryKey(),
  wishes: jsonb().$type<WipeWishes>().notNull(),
  /** Rises with each change, so that a wipe clears only the settings that it used. */
  revision: integer().notNull(),
});

export const wipes = pgTable(
  "wipes",
  {
    id: serialId(),
    server: text().notNull(),
    operationId: bigint({ mode: "number" }).notNull().unique(),
    at: instant().notNull(),
    record: jsonb().$type<WipeRecord>().notNull(),
    undoneAt: instant(),
  },
  (row) => [index().on(row.server, row.id)],
);

/** A wipe that waits for a second staff member. A server has one at most. */
export const wipeApprovals = pgTable("wipe_approvals", {
  id: serialId(),
  server: text().notNull().unique(),
  requester: jsonb().$type<Identity>().notNull(),
  request: jsonb().notNull(),
  expiresAt: instant().notNull(),
});

export interface MapOffer {
  readonly name: string;
  readonly map: Pick<WipeWishes, "seed" | "size" | "mapUrl">;
  readonly picture?: string | undefined;
}

export const mapVotes = pgTable(
  "map_votes",
  {
    id: serialId(),
    server: text().notNull(),
    offers: jsonb().$type<MapOffer[]>().notNull(),
    state: text({ enum: ["draft", "open", "closed"] }).notNull(),
    channelId: text(),
    closesAt: instant(),
    /** Its place among the offers. */
    winner: integer(),
  },
  (row) => [uniqueIndex("map_votes_one_per_server").on(row.server).where(sql`${row.state} <> 'closed'`)],
);

export const mapBallots = pgTable(
  "map_ballots",
  {
    voteId: bigint({ mode: "number" })
      .notNull()
      .references(() => mapVotes.id, { onDelete: "cascade" }),
    voter: text().notNull(),
    offer: integer().notNull(),
  },
  (row) => [primaryKey({ columns: [row.voteId, row.voter] })],
);

/** What Garrison remembers of a server between runs. */
export const serverStates = pgTable("server_states", {
  server: text().primaryKey(),
  /** Set by command. It beats the config. */
  autoUpdate: boolean(),
  /** The world that was last seen running. */
  world: jsonb().$type<{ createdAt: number; protocol?: string | undefined; map?: string | undefined }>(),
  /** When the watchdog saw the game come up. Null while it is not to be started again. */
  watchedSince: instant(),
});
