import { and, desc, eq, inArray, sql } from "drizzle-orm";
import { later, MINUTE } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { operationSteps, operations } from "../../db/schema/operations.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operation } from "../../orchestrator/operation.ts";

export type Attempt =
  { readonly key: string } | { readonly key?: undefined; readonly fate: "wait" | "cancelled" | "spent" };

const MOST_ATTEMPTS = 3;
const BETWEEN_ATTEMPTS = 15 * MINUTE;

/**
 * Whether Garrison may begin an operation by itself, and under which key. One that failed before the game was
 * stopped is tried again. One that took the server down is not: that would be an endless round of restarts.
 */
export async function nextAttempt(db: Db, server: GameServer, subject: string, now: Date): Promise<Attempt> {
  const prefix = `${server.id}:${subject}#`;
  const earlier = await db
    .select()
    .from(operations)
    .where(and(eq(operations.server, server.id), sql`starts_with(${operations.key}, ${prefix})`))
    .orderBy(desc(operations.id));
  const [last] = earlier;
  if (!last) return { key: `${prefix}1` };
  if (!last.finishedAt) return { fate: "wait" };
  if (last.status === "cancelled") return { fate: "cancelled" };
  const stopped = await db.$count(
    operationSteps,
    and(eq(operationSteps.operationId, last.id), eq(operationSteps.name, "stop")),
  );
  if (stopped > 0 || earlier.length >= MOST_ATTEMPTS) return { fate: "spent" };
  const due = last.status === "missed" || later(last.finishedAt, BETWEEN_ATTEMPTS) <= now;
  return due ? { key: `${prefix}${earlier.length + 1}` } : { fate: "wait" };
}

const POWER_KINDS = ["start", "stop", "restart", "recovery", "update", "wipe", "undo", "restore"];

/** The last operation that stopped or started the game, if it left the game down on purpose or in doubt. */
export async function heldDownBy(db: Db, server: GameServer): Promise<Operation | undefined> {
  const [last] = await db
    .select()
    .from(operations)
    .where(
      and(
        eq(operations.server, server.id),
        inArray(operations.kind, POWER_KINDS),
        inArray(operations.status, ["succeeded", "unknown"]),
      ),
    )
    .orderBy(desc(operations.id))
    .limit(1);
  return last?.kind === "stop" || last?.status === "unknown" ? last : undefined;
}
