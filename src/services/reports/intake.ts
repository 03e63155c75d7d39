import { and, desc, eq, gt, isNull } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, later, MINUTE } from "../../core/clock.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import { isSameSecret } from "../../core/same-secret.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { playerSessions } from "../../db/schema/players.ts";
import { reportEntries, reports } from "../../db/schema/reports.ts";
import { takeTurn } from "../../db/turns.ts";
import { inline } from "../../discord/markdown.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { singleLine, storable, truncate } from "../../formats/text.ts";
import type { Named, Reported } from "../../games/rust/events.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Access } from "../access/access.ts";
import type { Places } from "../places/places.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Roster } from "../players/roster.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";
import { publishCard, type Report } from "./report-card.ts";

type Via = (typeof reportEntries.$inferSelect)["via"];

interface IntakeDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly preferences: MemberPreferences;
  readonly players: PlayerDirectory;
  readonly places: Places;
  readonly roster: Roster;
  readonly gameEvents: GameEvents;
}

/** The same words from the same person within this time are one report, by whichever ways they came. */
const WINDOW = 10 * MINUTE;
/** A client chooses the target's id, so one player could otherwise open any number of cards. */
const MOST_PER_WINDOW = 10;

function clean(text: string, max: number): string {
  return storable(truncate(singleLine(text), max));
}

/** Takes reports from RCON, from the game's HTTP hook and from Discord, and gathers them on cards. */
export class ReportIntake {
  constructor(private readonly deps: IntakeDeps) {
    deps.gameEvents.on("report", ({ server, ...report }) =>
      this.fromGame(server, report).catch(tolerate("busy")),
    );
  }

  /** Refuses unless the server has switched the route on and this is its key. */
  serverWithKey(serverId: string, key: string | undefined): GameServer {
    const server = this.deps.fleet.find(serverId);
    if (server && isSameSecret(key, server.config.moderation.reportsKey)) return server;
    throw new Refusal("unauthorized", "The key is not that server's reportsKey.");
  }

  /** It needs only the database, so any node can take it. */
  fromGame(server: GameServer, report: Reported): Promise<void> {
    return this.#take(server, "game", report);
  }

  /** Returns what to tell the member. */
  async fromMember(
    actor: Actor,
    request: { player: string; reason: string; server?: string | undefined },
  ): Promise<string> {
    const { access, players, messages, preferences } = this.deps;
    const target = await players.resolve(request.player, { pastNames: false });
    const server = await access.pick(actor, "public", request.server ?? (await this.#lastServerOf(target)));
    await this.#take(server, actor.kind === "discord" ? "discord" : "terminal", {
      reporter: actor,
      target,
      category: "/report",
      subject: request.reason,
      message: "",
    });
    const { language } = await preferences.of(actor.id);
    return messages.render("reportReceived", { player: target.name }, { language, makeSafe: inline });
  }

  /** The card comes first. Finding the place may take a while, and is added to it. */
  async #take(server: GameServer, via: Via, report: Reported): Promise<void> {
    const { db, outbox, places, roster } = this.deps;
    const entryId = await this.#file(server, via, report);
    const { target } = report;
    if (!target || !roster.since(server, target.id)) return;
    const place = await places.describePlayer(server, target.id);
    if (place === undefined) return;
    await db.transaction(async (tx) => {
      const [entry] = await tx
        .update(reportEntries)
        .set({ place })
        .where(eq(reportEntries.id, entryId))
        .returning();
      const open = and(eq(reports.id, entry?.reportId ?? 0), isNull(reports.closedAt));
      for (const card of await tx.select().from(reports).where(open).for("update"))
        await publishCard(tx, outbox, card, server);
    });
  }

  async #lastServerOf({ id }: Named): Promise<string | undefined> {
    const { db, fleet } = this.deps;
    const { playerId, endedAt } = playerSessions;
    const [last] = await db
      .select()
      .from(playerSessions)
      .where(eq(playerId, id))
      .orderBy(desc(endedAt))
      .limit(1);
    return last && fleet.find(last.server)?.id;
  }

  /** Returns the id of the entry, which for a double is that of the first. */
  async #file(
    server: GameServer,
    via: Via,
    { reporter, target, category, subject, message }: Reported,
  ): Promise<number> {
    const { db, clock, outbox, players, messages, preferences } = this.deps;
    const at = clock.now();
    const text = [clean(subject, 500), clean(message, 1500)].filter(Boolean).join(": ");
    // The reporter's client chose the target's name, so the one on record comes first.
    const names = await players.namesOf([reporter.id, target?.id ?? reporter.id]);
    const nameOf = ({ id, name }: Named): string => names.get(id) ?? (clean(name, 60) || id);
    return db.transaction(async (tx) => {
      await takeTurn(tx, `reports by ${reporter.id}`);
      const recent = await tx
        .select({
          id: reportEntries.id,
          text: reportEntries.text,
          server: reports.server,
          targetId: reports.targetId,
        })
        .from(reportEntries)
        .innerJoin(reports, eq(reports.id, reportEntries.reportId))
        .where(and(eq(reportEntries.reporterId, reporter.id), gt(reportEntries.at, later(at, -WINDOW))));
      const double = recent.find(
        (each) => each.text === text && each.server === server.id && each.targetId === (target?.id ?? null),
      );
      if (double) return double.id;
      if (recent.length >= MOST_PER_WINDOW) {
        const { language } = await preferences.of(reporter.id, tx);
        throw new Refusal("busy", messages.render("reportTooMany", { count: MOST_PER_WINDOW }, { language }));
      }
      const report = await this.#cardFor(tx, server, target && { id: target.id, name: nameOf(target) });
      const entry = {
        at,
        via,
        text,
        reporterId: reporter.id,
        reporterName: nameOf(reporter),
        category: clean(category, 40) || "general",
      };
      const { id } = onlyRow(
        await tx
          .insert(reportEntries)
          .values({ ...entry, reportId: report.id })
          .returning(),
      );
      await publishCard(tx, outbox, report, server);
      return id;
    });
  }

  /** The open card about the target, locked, or else a new one. An upsert would use up a number at each repeat. */
  async #cardFor(tx: Db, server: GameServer, target: Named | undefined): Promise<Report> {
    if (target) {
      await takeTurn(tx, `reports about ${target.id}`);
      const about = and(
        eq(reports.server, server.id),
        eq(reports.targetId, target.id),
        isNull(reports.closedAt),
      );
      const [open] = await tx.select().from(reports).where(about).for("update");
      if (open) return open;
    }
    const card = {
      openedAt: this.deps.clock.now(),
      server: server.id,
      targetId: target?.id,
      targetName: target?.name,
    };
    return onlyRow(await tx.insert(reports).values(card).returning());
  }
}
