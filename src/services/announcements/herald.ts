import { getTableColumns, sql } from "drizzle-orm";
import type { Clock } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { announcements } from "../../db/schema/announcements.ts";
import type { Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { placeholdersOf, renderTemplate, type TemplateValues } from "../../formats/template.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Letter, Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { type Announcement, discordMessage, subjectOf, textOf } from "./announcement.ts";
import type { Facts } from "./facts.ts";
import { type Line, queueLines } from "./line-queue.ts";

interface HeraldDeps {
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly messages: Messages;
  readonly facts: Facts;
}

// Reading dates is slow in a large batch, and the message needs none.
const { setAt: _setAt, since: _since, ...SPOKEN } = getTableColumns(announcements);
type Spoken = Pick<Announcement, keyof typeof SPOKEN>;

/** Fills the placeholders of many announcements, and looks each server's facts up once at most. */
class Lookup {
  readonly #known = new Map<string, TemplateValues>();

  constructor(private readonly facts: Facts) {}

  async values(
    texts: string,
    servers: readonly GameServer[],
    target: "discord" | "game",
  ): Promise<TemplateValues> {
    if (placeholdersOf(texts).length === 0) return {};
    const key = `${target} ${servers.length === 1 ? servers[0]?.id : ""}`;
    const values = this.#known.get(key) ?? (await this.facts.valuesOf(servers, target));
    this.#known.set(key, values);
    return values;
  }
}

/** Words announcements and hands them to the outbox and to game chat. */
export class Herald {
  constructor(private readonly deps: HeraldDeps) {}

  /** Sends the next message of each announcement. `deadlines` says by id when it is too late for that. */
  async proclaim(tx: Db, deadlines: ReadonlyMap<number, Date>): Promise<void> {
    const { clock, outbox, staffLog, facts } = this.deps;
    const due = await tx
      .update(announcements)
      .set({ sent: sql`${announcements.sent} + 1` })
      .where(sql`${announcements.id} = any(${`{${[...deadlines.keys()]}}`}::text::bigint[])`)
      .returning(SPOKEN);
    const [lookup, now] = [new Lookup(facts), clock.now()];
    const letters: Letter[] = [];
    const lines: Line[] = [];
    for (const each of due.sort((a, b) => a.id - b.id)) {
      const [servers, subject, turn] = [this.#serversOf(each), subjectOf(each), each.sent - 1];
      const expiresAt = deadlines.get(each.id) ?? now;
      if (each.server !== null && servers.length === 0) {
        const text = `Its server, ${each.server}, is no longer in garrison.toml. Edit or delete it with /announce.`;
        await staffLog.alert(tx, { title: `${subject} was skipped`, text });
        continue;
      }
      if (each.channelId !== null) {
        const message = await this.#forDiscord(each, turn, lookup);
        letters.push({ channelId: each.channelId, message, expiry: { at: expiresAt, subject } });
      }
      for (const server of each.inGame ? servers : []) {
        const text = await this.#forGame(textOf(each, turn), server, lookup);
        lines.push({ server: server.id, target: "game", text, dueAt: now, expiresAt, subject });
      }
    }
    await outbox.postAll(tx, letters);
    await queueLines(tx, lines);
  }

  /** The next message as Discord would show it now, without its ping. */
  preview(announcement: Announcement): Promise<Message> {
    return this.#forDiscord(
      { ...announcement, roleId: null },
      announcement.sent,
      new Lookup(this.deps.facts),
    );
  }

  #serversOf({ server }: Spoken): readonly GameServer[] {
    const { fleet } = this.deps;
    return server === null ? fleet.all : [fleet.find(server) ?? []].flat();
  }

  async #forDiscord(announcement: Spoken, turn: number, lookup: Lookup): Promise<Message> {
    const texts = `${announcement.title} ${textOf(announcement, turn)}`;
    return discordMessage(
      announcement,
      turn,
      await lookup.values(texts, this.#serversOf(announcement), "discord"),
    );
  }

  async #forGame(template: string, server: GameServer, lookup: Lookup): Promise<string> {
    const message = server.game.plain(
      renderTemplate(template, await lookup.values(template, [server], "game")),
    );
    return this.deps.messages.render("announcementChat", { message }, { language: server.language });
  }
}
