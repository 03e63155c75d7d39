import { and, count, eq, sql } from "drizzle-orm";
import { type Actor, identityOf } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Permission } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { caseAmendments, caseEvidence, cases } from "../../db/schema/cases.ts";
import { inline, who } from "../../discord/markdown.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { endAfter, formatTerm, type Term, termBetween } from "../../formats/term.ts";
import type { Access } from "../access/access.ts";
import type { Enforcer } from "../sanctions/enforcer.ts";
import { type Authority, canCarryOut } from "./authority.ts";
import { type Case, covers, endOf, isSanction, usesSteamIds, visibleOn } from "./case.ts";
import { noSuchCase } from "./case-book.ts";
import { type CaseLog, type Evidence, fetchEvidence } from "./case-log.ts";
import type { Presets } from "./presets.ts";
import type { CaseRequest, Handled } from "./sanctions.ts";

export type Amendment = Pick<CaseRequest, "reason" | "duration" | "evidence">;

interface AmendmentsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly authority: Authority;
  readonly presets: Presets;
  readonly caseLog: CaseLog;
  readonly enforcer: Enforcer;
}

/** What one Discord message can show again. */
const MOST_FILES = 10;
const MOST_MB = 24;

async function addEvidence(tx: Db, caseId: number, evidence: Evidence): Promise<void> {
  await tx.insert(caseEvidence).values({ ...evidence, caseId });
  const bytes = sql`sum(length(${caseEvidence.data}))`.mapWith(Number);
  const held = onlyRow(
    await tx.select({ files: count(), bytes }).from(caseEvidence).where(eq(caseEvidence.caseId, caseId)),
  );
  if (held.files > MOST_FILES || held.bytes > MOST_MB * 1024 * 1024)
    throw new Refusal(
      "invalid_input",
      `A case holds up to ${MOST_FILES} files and ${MOST_MB} MB. Add this one to a /note.`,
    );
}

/** Changes to a case. Each keeps the old value, and needs the rights that making the case so would need. */
export class Amendments {
  constructor(private readonly deps: AmendmentsDeps) {}

  async amend(actor: Actor, id: number, amendment: Amendment): Promise<Handled> {
    const { db, access, authority, enforcer } = this.deps;
    const visible = visibleOn(await access.scopeOf(actor, "moderation.amend"));
    const { reason, duration } = amendment;
    if (reason === undefined && duration === undefined && !amendment.evidence)
      throw new Refusal("invalid_input", "Give a reason, a duration or evidence.");
    const [before] = await db
      .select()
      .from(cases)
      .where(and(eq(cases.id, id), visible));
    if (!before) throw noSuchCase(id);
    await this.#requireOn(actor, "moderation.amend", before);
    await authority.requireSenior(actor, { id: before.playerId, name: before.playerName }, true);
    if (duration !== undefined) await this.#requireTerm(actor, before, duration);
    const entry = await this.#write(actor, before, amendment, await fetchEvidence(amendment.evidence));
    const { kind } = entry;
    if (!isSanction(kind) || entry.liftedAt || (reason === undefined && duration === undefined))
      return { entry, outcomes: [] };
    return { entry, outcomes: await enforcer.apply(this.#serversOf(entry), kind, entry.playerId) };
  }

  #write(
    actor: Actor,
    before: Case,
    { reason, duration }: Amendment,
    evidence: Evidence | undefined,
  ): Promise<Case> {
    const { db, clock, presets, caseLog } = this.deps;
    return db.transaction(async (tx) => {
      const mine = eq(cases.id, before.id);
      const [old] = await tx.select().from(cases).where(mine).for("update");
      if (!old || endOf(old) !== endOf(before))
        throw new Refusal(
          "conflict",
          `Case ${before.id} has just been changed by someone else. Look at it again.`,
        );
      const until = duration === undefined ? old.until : endAfter(old.at, duration);
      const reworded = reason === undefined ? {} : presets.read(reason);
      const entry = onlyRow(
        await tx
          .update(cases)
          .set({ until, ...reworded })
          .where(mine)
          .returning(),
      );
      if (evidence) await addEvidence(tx, entry.id, evidence);
      const oldLength = formatTerm(termBetween(old.at, old.until));
      const change = [
        reason !== undefined && `the reason was "${old.reason}"`,
        duration !== undefined && `the length was ${oldLength} and is ${formatTerm(duration)}`,
        evidence && `added ${evidence.name}`,
      ]
        .filter(Boolean)
        .join("; ");
      await tx
        .insert(caseAmendments)
        .values({ caseId: entry.id, at: clock.now(), actor: identityOf(actor), change });
      await caseLog.audit(tx, actor, "moderation.amend", entry, change);
      const fields = [{ name: "Amended", value: `${who(actor)}: ${inline(change)}` }];
      await caseLog.post(tx, entry, { ...caseLog.cardOf(entry), fields });
      return entry;
    });
  }

  /** Shortening a ban is a kind of unban, and lengthening it a kind of ban. */
  async #requireTerm(actor: Actor, entry: Case, term: Term): Promise<void> {
    const { kind } = entry;
    if (!isSanction(kind))
      throw new Refusal("invalid_input", `Case ${entry.id} is a ${kind}, which has no duration.`);
    if (entry.liftedAt)
      throw new Refusal("conflict", `Case ${entry.id} has been lifted. Make a new one with /${kind}.`);
    const shorter = endOf({ until: endAfter(entry.at, term) }) < endOf(entry);
    await this.#requireOn(actor, shorter ? `moderation.un${kind}` : `moderation.${kind}`, entry);
    if (!shorter) this.deps.authority.requireTerm(actor, kind, this.#serversOf(entry), term);
  }

  async #requireOn(actor: Actor, permission: Permission, { servers }: Case): Promise<void> {
    const { access, fleet } = this.deps;
    if (!servers) return access.requireEverywhere(actor, permission);
    await access.require(actor, permission);
    for (const server of fleet.all.filter(({ id }) => servers.includes(id)))
      await access.require(actor, permission, server);
  }

  #serversOf(entry: Case): GameServer[] {
    return this.deps.fleet.all.filter(
      (server) =>
        covers(entry, server.id) &&
        canCarryOut(entry.kind, server) &&
        (entry.servers || usesSteamIds(server)),
    );
  }
}
