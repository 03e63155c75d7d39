import { and, type Column, eq, gt, isNull, or, type Placeholder, type SQL, sql } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { CASE_KINDS, cases, type SANCTION_KINDS } from "../../db/schema/cases.ts";
import { takeTurn } from "../../db/turns.ts";
import type { GameServer } from "../../fleet/game-server.ts";

export { CASE_KINDS };

export type Case = typeof cases.$inferSelect;
export type NewCase = typeof cases.$inferInsert;
export type CaseKind = Case["kind"];
export type SanctionKind = (typeof SANCTION_KINDS)[number];

export function isSanction(kind: CaseKind): kind is SanctionKind {
  return kind === "ban" || kind === "mute";
}

/** For comparing lengths: a permanent one ends last. */
export function endOf({ until }: { readonly until?: Date | null | undefined }): number {
  return until?.getTime() ?? Number.POSITIVE_INFINITY;
}

export function covers({ servers, liftedOn }: Pick<Case, "servers" | "liftedOn">, serverId: string): boolean {
  return (servers?.includes(serverId) ?? true) && !liftedOn.includes(serverId);
}

/** Whether the server's commands know players by Steam id. A case for every server means every one of these. */
export function usesSteamIds({ config }: GameServer): boolean {
  return config.game !== "minecraft" && config.game !== "factorio";
}

/** As `inArray`, in one parameter however long the list is. */
export function among(column: Column, values: readonly string[] | Placeholder): SQL {
  return sql`${column} = any(${sql.param(values)}::text[])`;
}

export function inForce(kind: SanctionKind, now: Date | Placeholder): SQL | undefined {
  return and(eq(cases.kind, kind), isNull(cases.liftedAt), or(isNull(cases.until), gt(cases.until, now)));
}

/** The cases that stand on at least one of these servers. */
export function standingOn(servers: readonly GameServer[]): SQL {
  const ids = sql`${sql.param(servers.map(({ id }) => id))}::text[]`;
  const wide = sql`${sql.param(servers.filter(usesSteamIds).map(({ id }) => id))}::text[]`;
  return sql`exists (
    select from unnest(coalesce(${cases.servers}, ${wide})) as place
    where place = any(${ids}) and place <> all(${cases.liftedOn}))`;
}

/** The cases that staff of these servers may see. Undefined stands for staff of every server. */
export function visibleOn(servers: readonly GameServer[] | undefined): SQL | undefined {
  const ids = servers?.map(({ id }) => id);
  return ids && or(isNull(cases.servers), sql`${cases.servers} && ${sql.param(ids)}::text[]`);
}

/** Makes changes to one player's cases take turns, until the transaction ends. */
export async function lockPlayer(tx: Db, playerId: string): Promise<void> {
  await takeTurn(tx, `cases ${playerId}`);
}

/** Lifts the cases that match on these servers, and returns them. One that is left with no server is over. */
export function liftCases(
  tx: Db,
  which: SQL | undefined,
  serverIds: readonly string[],
  now: Date,
): Promise<Case[]> {
  const liftedOn = sql`${cases.liftedOn} || ${sql.param(serverIds)}::text[]`;
  const liftedAt = sql`case when ${cases.servers} <@ (${liftedOn}) then ${now.toISOString()}::timestamptz end`;
  return tx.update(cases).set({ liftedOn, liftedAt }).where(which).returning();
}
