import { and, eq, getTableColumns, inArray, isNull, lt, not, or, type SQL, sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Config } from "../../config/schema.ts";
import { type Clock, later } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { caseAmendments, caseEvidence, cases } from "../../db/schema/cases.ts";
import { grantedGroups, linkCodes, links, whitelistEntries } from "../../db/schema/links.ts";
import {
  chatErasures,
  chatLines,
  gameAdmins,
  playerAddresses,
  playerNames,
  playerSessions,
  players,
} from "../../db/schema/players.ts";
import { reportEntries, reports } from "../../db/schema/reports.ts";
import { settingValues } from "../../db/schema/settings.ts";
import { mapBallots } from "../../db/schema/wipes.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Housekeeping } from "../../schedules/housekeeping.ts";
import { inForce } from "../cases/case.ts";
import { rolesChanged } from "../links/role-poll.ts";
import type { PlayerDataPart } from "../players/player-data.ts";
import { cardKeyOf } from "../reports/report-card.ts";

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

/** Each with its amendments, and the names of its evidence, which `/cases show` hands over. */
function exportCases(db: Db, which: SQL | undefined): Promise<unknown[]> {
  return db
    .select({
      ...getTableColumns(cases),
      amendments: sql`to_json(array(select change from ${caseAmendments} where case_id = cases.id order by id))`,
      evidence: sql`to_json(array(select name from ${caseEvidence} where case_id = cases.id order by id))`,
    })
    .from(cases)
    .where(which);
}

/** An open card goes with its report, since its buttons would lead nowhere and its stored copy would stay for good. */
async function eraseReports(tx: Db, playerId: string, outbox: Outbox): Promise<void> {
  const about = eq(reports.targetId, playerId);
  const open = await tx
    .select()
    .from(reports)
    .where(and(about, isNull(reports.closedAt)));
  for (const report of open) await outbox.withdraw(tx, cardKeyOf(report));
  await tx.delete(reports).where(about);
}

/**
 * What moderation stores about a player, and what is stored under their linked member. The link comes first, so
 * that it is erased after all that depends on it.
 */
export function moderationData({ clock, outbox }: { clock: Clock; outbox: Outbox }): PlayerDataPart[] {
  const standing = (): SQL => sql`(${or(inForce("ban", clock.now()), inForce("mute", clock.now()))})`;
  const over = (id: string): SQL | undefined => and(eq(cases.playerId, id), not(standing()));
  const discordIdOf = (id: string): SQL =>
    sql`(select ${links.discordId} from ${links} where ${links.playerId} = ${id})`;
  const { kind, subject } = whitelistEntries;
  return [
    rowsOf("link", links, (id) => eq(links.playerId, id)),
    rowsOf("memberSettings", settingValues, (id) => eq(settingValues.owner, discordIdOf(id))),
    rowsOf("mapVotes", mapBallots, (id) => eq(mapBallots.voter, discordIdOf(id))),
    // Each row goes once the game has taken them out of that group.
    { ...rowsOf("groups", grantedGroups, (id) => eq(grantedGroups.playerId, id)), erase: rolesChanged },
    rowsOf("profile", players, (id) => eq(players.id, id)),
    rowsOf("names", playerNames, (id) => eq(playerNames.playerId, id)),
    rowsOf("sessions", playerSessions, (id) => eq(playerSessions.playerId, id)),
    rowsOf("addresses", playerAddresses, (id) => eq(playerAddresses.playerId, id)),
    {
      ...rowsOf("chat", chatLines, (id) => eq(chatLines.playerId, id)),
      erase: (tx, id) => eraseChat(tx, id, clock.now()),
    },
    rowsOf("whitelist", whitelistEntries, (id) => and(eq(kind, "player"), eq(subject, id))),
    {
      name: "cases",
      export: (db, id) => exportCases(db, over(id)),
      erase: (tx, id) => tx.delete(cases).where(over(id)),
    },
    rowsOf("reportsMade", reportEntries, (id) =>
      inArray(reportEntries.reporterId, sql`(${id}, ${discordIdOf(id)})`),
    ),
    // Without their entries, which would tell the player who reported them.
    {
      ...rowsOf("reportsAbout", reports, (id) => eq(reports.targetId, id)),
      erase: (tx, id) => eraseReports(tx, id, outbox),
    },
    // It is what keeps a ban from destroying their entry in the game.
    {
      name: "gameAdminEntries",
      export: (db, id) => db.select().from(gameAdmins).where(eq(gameAdmins.playerId, id)),
    },
    {
      name: "bansAndMutesInForce",
      export: (db, id) => exportCases(db, and(eq(cases.playerId, id), standing())),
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
