import { and, desc, eq, type SQL, sql } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { locatePage, type Page } from "../../core/page.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { caseAmendments, caseEvidence, cases } from "../../db/schema/cases.ts";
import type { Access } from "../access/access.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import { type Case, type CaseKind, visibleOn } from "./case.ts";
import type { Evidence } from "./case-log.ts";

export interface CaseFilter {
  readonly player?: string | undefined;
  readonly kind?: CaseKind | undefined;
  readonly server?: string | undefined;
  /** The Discord id of whoever made them. */
  readonly by?: string | undefined;
}

export interface CaseFile {
  readonly entry: Case;
  readonly evidence: readonly Evidence[];
  readonly amendments: readonly (typeof caseAmendments.$inferSelect)[];
}

const PAGE_SIZE = 12;

export async function pageOfCases(db: Db, where: SQL | undefined, page: number): Promise<Page<Case>> {
  const { offset, ...place } = locatePage(await db.$count(cases, where), page, PAGE_SIZE);
  const items = await db
    .select()
    .from(cases)
    .where(where)
    .orderBy(desc(cases.id))
    .limit(PAGE_SIZE)
    .offset(offset);
  return { ...place, items };
}

export function noSuchCase(id: number): Refusal {
  return new Refusal("not_found", `There is no case ${id} on your servers. See /cases list.`);
}

/** Reads cases, newest first. Staff of some servers see only the cases that touch those. */
export class CaseBook {
  constructor(
    private readonly deps: { readonly db: Db; readonly access: Access; readonly players: PlayerDirectory },
  ) {}

  async list(actor: Actor, { player, kind, server, by }: CaseFilter, page: number): Promise<Page<Case>> {
    const { db, access, players } = this.deps;
    const where = and(
      visibleOn(await access.scopeOf(actor, "moderation.cases", server)),
      player === undefined ? undefined : eq(cases.playerId, (await players.resolve(player)).id),
      kind && eq(cases.kind, kind),
      by === undefined ? undefined : sql`${cases.actor} ->> 'id' = ${by}`,
    );
    return pageOfCases(db, where, page);
  }

  async show(actor: Actor, id: number): Promise<CaseFile> {
    const { db, access } = this.deps;
    const visible = visibleOn(await access.scopeOf(actor, "moderation.cases"));
    const [entry] = await db
      .select()
      .from(cases)
      .where(and(eq(cases.id, id), visible));
    if (!entry) throw noSuchCase(id);
    const [evidence, amendments] = await Promise.all([
      db.select().from(caseEvidence).where(eq(caseEvidence.caseId, id)).orderBy(caseEvidence.id),
      db.select().from(caseAmendments).where(eq(caseAmendments.caseId, id)).orderBy(caseAmendments.id),
    ]);
    return { entry, evidence, amendments };
  }
}
