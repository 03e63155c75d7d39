import { eq } from "drizzle-orm";
import type { PgColumn, PgTable } from "drizzle-orm/pg-core";
import type { PlayerDataPart } from "../players/player-data.ts";

/** The export and the erasure of a table whose rows each belong to one player. */
export function rowsOfPlayer(name: string, table: PgTable & { readonly playerId: PgColumn }): PlayerDataPart {
  return {
    name,
    export: (db, playerId) => db.select().from(table).where(eq(table.playerId, playerId)),
    erase: (tx, playerId) => tx.delete(table).where(eq(table.playerId, playerId)),
  };
}
