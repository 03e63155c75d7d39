import { and, desc, eq, inArray, sql } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { locatePage, type Page } from "../../core/page.ts";
import type { Db } from "../../db/database.ts";
import { auditLog } from "../../db/schema/audit.ts";
import type { Access } from "../access/access.ts";
import type { AuditRow } from "./audit.ts";

export interface AuditFilter {
  readonly server?: string | undefined;
  readonly actorId?: string | undefined;
  /** An action, or the start of one. */
  readonly action?: string | undefined;
  readonly outcome?: AuditRow["outcome"] | undefined;
}

const PAGE_SIZE = 10;

/** Reads the audit log, newest first. Staff of some servers see only the rows about those. */
export class AuditHistory {
  constructor(private readonly deps: { readonly db: Db; readonly access: Access }) {}

  async list(actor: Actor, filter: AuditFilter, page: number): Promise<Page<AuditRow>> {
    const { db, access } = this.deps;
    await access.require(actor, "audit.view");
    const visible = filter.server ? await access.pickMany(actor, "audit.view", filter.server) : undefined;
    const servers =
      visible ??
      (access.canEverywhere(actor, "audit.view") ? undefined : access.serversFor(actor, "audit.view"));
    const where = and(
      servers &&
        inArray(
          auditLog.server,
          servers.map(({ id }) => id),
        ),
      filter.actorId === undefined ? undefined : eq(auditLog.actorId, filter.actorId),
      filter.action === undefined ? undefined : sql`starts_with(${auditLog.action}, ${filter.action})`,
      filter.outcome && eq(auditLog.outcome, filter.outcome),
    );
    const { offset, ...place } = locatePage(await db.$count(auditLog, where), page, PAGE_SIZE);
    const items = await db
      .select()
      .from(auditLog)
      .where(where)
      .orderBy(desc(auditLog.id))
      .limit(PAGE_SIZE)
      .offset(offset);
    return { ...place, items };
  }
}
