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
 * A wipe that is still `planned` is tried for as long as it is, ever more seldom. If it was cancelled, it has been
 * reinstated since.
 */
export async function nextAttempt(
  db: Db,
  server: GameServer,
  subject: string,
  now: Date,
  standing?: "planned",
): Promise<Attempt> {
  const prefix = `${server.id}:${subject}#`;
  const earlier = await db
    .select()
    .from(operations)
    .where(and(eq(operations.server, server.id), sql`starts_with(${operations.key}, ${prefix})`))
    .orderBy(desc(operations.id));
  const [last] = earlier;
  if (!last) return { key: `${prefix}1` };
  if (!last.finishedAt) return { fate: "wait" };
  const next = { key: `${prefix}${earlier.length + 1}` };
  if (last.status === "cancelled") return standing ? next : { fate: "cancelled" };
  const stopped = await db.$count(
    operationSteps,
    and(eq(operationSteps.operationId, last.id), eq(operationSteps.name, "stop")),
  );
  if (stopped > 0 || (!standing && earlier.length >= MOST_ATTEMPTS)) return { fate: "spent" };
  const pause = BETWEEN_ATTEMPTS * 2 ** Math.max(0, earlier.length + 1 - MOST_ATTEMPTS);
  return last.status === "missed" || later(last.finishedAt, pause) <= now ? next : { fate: "wait" };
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
