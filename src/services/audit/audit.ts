import { eq } from "drizzle-orm";
import type { Identity } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { isRefusal, type Refusal } from "../../core/refusal.ts";
import type { Secrets } from "../../core/secrets.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { auditLog } from "../../db/schema/audit.ts";
import { storable, truncate } from "../../formats/text.ts";

export type AuditRow = typeof auditLog.$inferSelect;

export interface AuditEntry {
  readonly actor: Identity;
  /** Usually the permission that it needs. */
  readonly action: string;
  readonly server?: string | undefined;
  readonly detail?: string | undefined;
}

const LONGEST_TEXT = 2000;

/** Writes the audit log. */
export class Audit {
  /** A refusal passes several layers on its way out, and the first to see it records it. */
  readonly #recorded = new WeakSet<Refusal>();

  constructor(
    private readonly deps: {
      readonly db: Db;
      readonly clock: Clock;
      readonly secrets: Secrets;
      readonly log: Logger;
    },
  ) {}

  async record(
    tx: Db,
    entry: AuditEntry,
    outcome: AuditRow["outcome"] = "done",
    cause?: string,
  ): Promise<number> {
    const { actor, action, server, detail } = entry;
    const row = {
      at: this.deps.clock.now(),
      actorKind: actor.kind,
      actorId: actor.id,
      actorName: storable(actor.name),
      action: this.#clean(action) ?? "",
      server,
      detail: this.#clean(detail),
      outcome,
      cause: this.#clean(cause),
    };
    return onlyRow(await tx.insert(auditLog).values(row).returning({ id: auditLog.id })).id;
  }

  /** The caller is still told no if the row cannot be written. */
  async refused(entry: AuditEntry, refusal: Refusal): Promise<void> {
    if (this.#recorded.has(refusal)) return;
    this.#recorded.add(refusal);
    await this.record(this.deps.db, entry, "refused", refusal.message).catch((error: unknown) =>
      this.#report(error),
    );
  }

  /** The row is written first, as unknown, so that neither a crash nor a lost database can hide an action. */
  async around<Result>(entry: AuditEntry, act: () => Promise<Result>): Promise<Result> {
    const id = await this.record(this.deps.db, entry, "unknown");
    try {
      const result = await act();
      await this.#settle(id, "done");
      return result;
    } catch (error) {
      if (isRefusal(error)) this.#recorded.add(error);
      if (!isRefusal(error)) await this.#settle(id, "failed");
      else await this.#settle(id, error.code === "unknown_outcome" ? "unknown" : "refused", error.message);
      throw error;
    }
  }

  async #settle(id: number, outcome: AuditRow["outcome"], cause?: string): Promise<void> {
    await this.deps.db
      .update(auditLog)
      .set({ outcome, cause: this.#clean(cause) })
      .where(eq(auditLog.id, id))
      .catch((error: unknown) => this.#report(error));
  }

  #clean(text: string | undefined): string | undefined {
    return text && storable(truncate(this.deps.secrets.redact(text), LONGEST_TEXT));
  }

  #report(error: unknown): void {
    this.deps.log.error({ err: error }, "An audit row could not be written");
  }
}
