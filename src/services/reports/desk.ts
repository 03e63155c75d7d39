import { and, eq, inArray, isNull } from "drizzle-orm";
import { type Actor, identityOf } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { locatePage, type Page } from "../../core/page.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { links } from "../../db/schema/links.ts";
import { reportEntries, reports } from "../../db/schema/reports.ts";
import { inline } from "../../discord/markdown.ts";
import type { Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Messages } from "../../messages/messages.ts";
import { directTo } from "../../outbox/destination.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import type { Conduct } from "../cases/conduct.ts";
import type { CaseRequest, Handled, Sanctions } from "../cases/sanctions.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";
import { publishCard, type Report, type ReportAct, reportCard } from "./report-card.ts";

interface DeskDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly audit: Audit;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly preferences: MemberPreferences;
  readonly sanctions: Sanctions;
  readonly conduct: Conduct;
}

const PERMISSION = "moderation.reports";
const PAGE_SIZE = 15;

function requireOpen({ id, closedAt }: Report): void {
  if (closedAt) throw new Refusal("conflict", `Report ${id} is closed already.`);
}

/** A claim keeps others off a report, so that two staff do not deal with it at once. */
function requireFree(actor: Actor, report: Report): void {
  requireOpen(report);
  const { id, handler } = report;
  if (handler && handler.id !== actor.id)
    throw new Refusal(
      "conflict",
      `${handler.name} has claimed report ${id}. Press Take over to deal with it yourself.`,
    );
}

/** What staff do with reports. */
export class ReportDesk {
  constructor(private readonly deps: DeskDeps) {}

  /** The open ones, oldest first. */
  async list(actor: Actor, typed: string | undefined, page: number): Promise<Page<Report>> {
    const { db, access } = this.deps;
    const servers = await access.scopeOf(actor, PERMISSION, typed);
    const where = and(
      isNull(reports.closedAt),
      servers &&
        inArray(
          reports.server,
          servers.map(({ id }) => id),
        ),
    );
    const { offset, ...place } = locatePage(await db.$count(reports, where), page, PAGE_SIZE);
    return {
      ...place,
      items: await db.select().from(reports).where(where).orderBy(reports.id).limit(PAGE_SIZE).offset(offset),
    };
  }

  async card(actor: Actor, id: number): Promise<Message> {
    const { report, server } = await this.#find(actor, id);
    return reportCard(this.deps.db, report, server);
  }

  claim(actor: Actor, id: number, { takeOver = false } = {}): Promise<void> {
    return this.#change(actor, id, "claim", (report) => {
      if (takeOver) requireOpen(report);
      else requireFree(actor, report);
      return {};
    });
  }

  dismiss(actor: Actor, id: number): Promise<void> {
    return this.#change(actor, id, "dismiss", (report) => {
      requireFree(actor, report);
      return { closedAt: this.deps.clock.now() };
    });
  }

  /** The report, if the actor may act on it in that way now. */
  async actionable(actor: Actor, id: number, kind: ReportAct): Promise<Report & { targetId: string }> {
    const { report, server } = await this.#find(actor, id);
    await this.deps.access.require(actor, `moderation.${kind}`, server);
    requireFree(actor, report);
    const { targetId } = report;
    if (targetId === null) throw new Refusal("invalid_input", `Report ${id} is about no player.`);
    return { ...report, targetId };
  }

  /** Makes the case as its command would, and closes the report with it. */
  async act(
    actor: Actor,
    id: number,
    kind: ReportAct,
    request: Pick<CaseRequest, "reason" | "duration">,
  ): Promise<Handled> {
    const { clock, sanctions, conduct } = this.deps;
    const aimed = { ...request, player: (await this.actionable(actor, id, kind)).targetId };
    const handled = await (kind === "ban" || kind === "mute"
      ? sanctions.impose(actor, kind, aimed)
      : conduct[kind](actor, aimed));
    // The case stands even if someone else has closed the report meanwhile.
    await this.#change(actor, id, kind, (report) => {
      requireOpen(report);
      return { closedAt: clock.now(), caseId: handled.entry.id };
    }).catch(tolerate("conflict"));
    return handled;
  }

  async #find(actor: Actor, id: number): Promise<{ report: Report; server: GameServer }> {
    const { db, fleet, access } = this.deps;
    await access.require(actor, PERMISSION);
    const [report] = await db.select().from(reports).where(eq(reports.id, id));
    const server = report && fleet.find(report.server);
    if (!report || !server) throw new Refusal("not_found", `There is no report ${id}. See /reports list.`);
    await access.require(actor, PERMISSION, server);
    const own = and(eq(links.discordId, actor.id), eq(links.playerId, report.targetId ?? ""));
    if (!actor.owner && (await db.$count(links, own)) > 0)
      throw new Refusal("forbidden", `Report ${id} is about you. Other staff will deal with it.`);
    return { report, server };
  }

  async #change(
    actor: Actor,
    id: number,
    verb: string,
    decide: (report: Report) => Partial<Report>,
  ): Promise<void> {
    const { db, audit, outbox } = this.deps;
    const { server } = await this.#find(actor, id);
    await db.transaction(async (tx) => {
      const mine = eq(reports.id, id);
      const changes = {
        ...decide(onlyRow(await tx.select().from(reports).where(mine).for("update"))),
        handler: identityOf(actor),
      };
      const report = onlyRow(await tx.update(reports).set(changes).where(mine).returning());
      await audit.record(tx, {
        actor,
        action: PERMISSION,
        server: server.id,
        detail: `report ${id}: ${verb}`,
      });
      await publishCard(tx, outbox, report, server);
      if (report.caseId !== null) await this.#thank(tx, report);
    });
  }

  /** Tells the reporters whom Discord can reach that something was done, and not what. */
  async #thank(tx: Db, { id, targetName }: Report): Promise<void> {
    const { outbox, messages, preferences } = this.deps;
    const { reporterId, via, reportId } = reportEntries;
    const reporters = await tx
      .select({ via, reporterId, linked: links.discordId })
      .from(reportEntries)
      .leftJoin(links, eq(links.playerId, reporterId))
      .where(eq(reportId, id));
    for (const discordId of new Set(
      reporters.flatMap((each) => (each.via === "discord" ? each.reporterId : (each.linked ?? []))),
    )) {
      const { language, wants } = await preferences.of(discordId, tx);
      const content = messages.render(
        "reportActedOn",
        { player: targetName ?? "" },
        { language, makeSafe: inline },
      );
      if (wants("reports")) await outbox.post(tx, directTo(discordId), { content });
    }
  }
}
