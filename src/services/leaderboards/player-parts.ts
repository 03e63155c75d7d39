import { eq, or } from "drizzle-orm";
import { deaths, tallies } from "../../db/schema/leaderboards.ts";
import type { PlayerDataPart } from "../players/player-data.ts";

/** Other players keep the totals that they earned against an erased one. */
export const LEADERBOARD_PARTS: readonly PlayerDataPart[] = [
  {
    name: "deaths",
    export: (db, id) =>
      db
        .select()
        .from(deaths)
        .where(or(eq(deaths.victimId, id), eq(deaths.killerId, id)))
        .orderBy(deaths.at),
    erase: (tx, id) => tx.delete(deaths).where(or(eq(deaths.victimId, id), eq(deaths.killerId, id))),
  },
  {
    name: "leaderboards",
    export: (db, id) => db.select().from(tallies).where(eq(tallies.playerId, id)),
    erase: (tx, id) => tx.delete(tallies).where(eq(tallies.playerId, id)),
  },
];
