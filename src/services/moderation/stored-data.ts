import { and, eq, inArray, lt, not, or, type SQL, sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Config } from "../../config/schema.ts";
import { type Clock, later } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import { linkCodes, links, whitelistEntries } from "../../db/schema/links.ts";
import {
  chatErasures,
  chatLines,
  playerAddresses,
  playerNames,
  playerSessions,
  players,
} from "../../db/schema/players.ts";
import { reportEntries, reports } from "../../db/schema/reports.ts";
import type { Housekeeping } from "../../schedules/housekeeping.ts";
import { inForce } from "../cases/case.ts";
import type { PlayerDataPart } from "../players/player-data.ts";

function rowsOf(name: string, table: PgTable, which: (playerId: string) => SQL | undefined): PlayerDataPart {
  return {
    name,
    export: (db, id) => db.select().from(table).where(which(id)),
    erase: (tx, id) => tx.delete(table).where(which(id)),
  };
}

async function eraseChat(tx: Db, playerId: string, now: Date): Promise<void> {
  const erased = await tx
    .delete(chatLines)
    .where(eq(chatLines.playerId, playerId))
    .returning({ at: chatLines.at });
  // A game's clock may be ahead of Garrison's.
  const upTo = new Date(erased.reduce((latest, { at }) => Math.max(latest, at.getTime()), now.getTime()));
  await tx
    .insert(chatErasures)
    .values({ playerId, upTo })
    .onConflictDoUpdate({ target: chatErasures.playerId, set: { upTo } });
}

/** What moderation stores about a player. The link comes first, so that it is erased after all that depends on it. */
export function moderationData(clock: Clock): PlayerDataPart[] {
  const standing = (): SQL => sql`(${or(inForce("ban", clock.now()), inForce("mute", clock.now()))})`;
  const discordIdOf = (id: string): SQL =>
    sql`(select ${links.discordId} from ${links} where ${links.playerId} = ${id})`;
  const { kind, subject } = whitelistEntries;
  return [
    rowsOf("link", links, (id) => eq(links.playerId, id)),
    rowsOf("profile", players, (id) => eq(players.id, id)),
    rowsOf("names", playerNames, (id) => eq(playerNames.playerId, id)),
    rowsOf("sessions", playerSessions, (id) => eq(playerSessions.playerId, id)),
    rowsOf("addresses", playerAddresses, (id) => eq(playerAddresses.playerId, id)),
    {
      ...rowsOf("chat", chatLines, (id) => eq(chatLines.playerId, id)),
      erase: (tx, id) => eraseChat(tx, id, clock.now()),
    },
    rowsOf("whitelist", whitelistEntries, (id) => and(eq(kind, "player"), eq(subject, id))),
    rowsOf("cases", cases, (id) => and(eq(cases.playerId, id), not(standing()))),
    rowsOf("reportsMade", reportEntries, (id) =>
      inArray(reportEntries.reporterId, sql`(${id}, ${discordIdOf(id)})`),
    ),
    // Without their entries, which would tell the player who reported them.
    rowsOf("reportsAbout", reports, (id) => eq(reports.targetId, id)),
    {
      name: "bansAndMutesInForce",
      export: (db, id) =>
        db
          .select()
          .from(cases)
          .where(and(eq(cases.playerId, id), standing())),
    },
  ];
}

export function addChores({
  db,
  config,
  housekeeping,
}: {
  db: Db;
  config: Config;
  housekeeping: Housekeeping;
}): void {
  const { chatRetention, addressRetention } = config.moderation;
  housekeeping.add("old chat", async (now) => {
    const oldest = later(now, -chatRetention);
    await db.delete(chatLines).where(lt(chatLines.at, oldest));
    await db.delete(chatErasures).where(lt(chatErasures.upTo, oldest));
  });
  housekeeping.add("old addresses", (now) =>
    db.delete(playerAddresses).where(lt(playerAddresses.lastSeenAt, later(now, -addressRetention))),
  );
  housekeeping.add("expired link codes", (now) => db.delete(linkCodes).where(lt(linkCodes.expiresAt, now)));
}
