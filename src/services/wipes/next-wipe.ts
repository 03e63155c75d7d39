import { and, eq } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { nextWipes } from "../../db/schema/wipes.ts";
import type { WipeWishes } from "../../orchestrator/wipe/spec.ts";
import { checked, overlay } from "./wishes.ts";

export async function wishesForNext(
  tx: Db,
  server: string,
): Promise<{ wishes: WipeWishes; revision: number }> {
  return (
    (await tx.select().from(nextWipes).where(eq(nextWipes.server, server)))[0] ?? { wishes: {}, revision: 0 }
  );
}

/** Adds to what is held for the next wipe, or with `afresh` replaces it. Returns all that is held now. */
export async function holdForNext(
  tx: Db,
  server: string,
  more: WipeWishes,
  afresh = false,
): Promise<WipeWishes> {
  await tx.insert(nextWipes).values({ server, wishes: {}, revision: 0 }).onConflictDoNothing();
  const [held] = await tx.select().from(nextWipes).where(eq(nextWipes.server, server)).for("update");
  const wishes = overlay(afresh ? {} : (held?.wishes ?? {}), checked(more));
  await tx
    .update(nextWipes)
    .set({ wishes, revision: (held?.revision ?? 0) + 1 })
    .where(eq(nextWipes.server, server));
  return wishes;
}

/** Settings that were changed while the wipe ran are for the one after it, and stay. */
export async function useUp(tx: Db, server: string, revision: number): Promise<void> {
  await tx
    .update(nextWipes)
    .set({ wishes: {} })
    .where(and(eq(nextWipes.server, server), eq(nextWipes.revision, revision)));
}
