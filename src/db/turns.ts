import { sql } from "drizzle-orm";
import type { Db } from "./database.ts";

/** Waits for every other transaction that took a turn on this key, and holds off the next until `tx` ends. */
export async function takeTurn(tx: Db, key: string): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${key}, 0))`);
}
