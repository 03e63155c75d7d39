import { eq } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { serverStates } from "../../db/schema/wipes.ts";
import type { GameServer } from "../../fleet/game-server.ts";

export type ServerState = Partial<Omit<typeof serverStates.$inferSelect, "server">>;

export async function stateOf(tx: Db, { id }: GameServer): Promise<ServerState> {
  return (await tx.select().from(serverStates).where(eq(serverStates.server, id)))[0] ?? {};
}

export async function amendState(tx: Db, { id }: GameServer, changes: ServerState): Promise<void> {
  await tx
    .insert(serverStates)
    .values({ server: id, ...changes })
    .onConflictDoUpdate({ target: serverStates.server, set: changes });
}
