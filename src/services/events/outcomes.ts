import { and, eq } from "drizzle-orm";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { eventPlayers, eventRuns } from "../../db/schema/events.ts";
import { inline } from "../../discord/markdown.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type Escape, renderTemplate } from "../../formats/template.ts";
import { renderCommand } from "../../games/command-template.ts";
import type { Named } from "../../games/rust/events.ts";
import { addToGroup } from "../../games/rust/permissions.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Locker } from "../items/locker.ts";
import type { GameChat } from "../world/game-chat.ts";
import type { EventRun } from "./page-view.ts";
import { type EventPage, KEYS, textOf } from "./script.ts";

interface OutcomesDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly locker: Locker;
  readonly gameChat: GameChat;
}

/** A player's first visit to a page. */
export interface Arrival {
  readonly run: EventRun;
  readonly server: GameServer;
  readonly player: Named;
  readonly name: string;
  readonly page: EventPage;
}

export function needsGame({ commands, group }: EventPage): boolean {
  return commands.length > 0 || group !== undefined;
}

function announcement({ run, server, player, name }: Arrival, makeSafe: Escape): string {
  const template = textOf(run.script, KEYS.announcement(name), server.language) ?? "";
  return renderTemplate(template, { player: player.name }, makeSafe);
}

/** Pays what a page promises. What the game must do is tried once, and staff hear of whatever it did not confirm. */
export class Outcomes {
  constructor(private readonly deps: OutcomesDeps) {}

  /** In the transaction that records the choice. */
  async payWithin(tx: Db, arrival: Arrival): Promise<void> {
    const { server, player, page } = arrival;
    await this.deps.locker.deposit(tx, { server: server.id, steamId: player.id }, page.items);
    if (page.announce)
      await this.deps.outbox.post(tx, server.channels.announcements, {
        content: announcement(arrival, inline),
      });
  }

  /** Returns whether the game took all of it. */
  async payInGame(arrival: Arrival): Promise<boolean> {
    const { run, server, player, name, page } = arrival;
    const { game } = server;
    const faults: string[] = [];
    const note =
      (what: string) =>
      (error: unknown): void => {
        if (!isRefusal(error)) throw error;
        faults.push(`${what}: ${error.message}`);
      };
    for (const template of page.commands) {
      const command = renderCommand(game, template, { playerId: player.id, player: player.name });
      await game.run(command).catch(note(command));
    }
    if (page.group) await addToGroup(game, player.id, page.group).catch(note(`Joining ${page.group}`));
    if (page.announce)
      await this.deps.gameChat.sayLine(
        server,
        announcement(arrival, (text) => game.plain(text)),
      );
    if (needsGame(page)) await this.#close(run, player.id, name, faults);
    return faults.length === 0;
  }

  /** Tells staff of the outcomes that a crash cut off. */
  async recover(): Promise<void> {
    const rows = await this.deps.db
      .select({ run: eventRuns, playerId: eventPlayers.playerId, page: eventPlayers.page })
      .from(eventPlayers)
      .innerJoin(eventRuns, eq(eventRuns.id, eventPlayers.runId))
      .where(eq(eventPlayers.owed, true));
    for (const { run, playerId, page } of rows)
      await this.#close(run, playerId, page, ["Garrison stopped before the game answered."]);
  }

  #close(run: EventRun, playerId: string, page: string, faults: readonly string[]): Promise<void> {
    const { db, fleet, staffLog } = this.deps;
    return db.transaction(async (tx) => {
      const theirs = and(eq(eventPlayers.runId, run.id), eq(eventPlayers.playerId, playerId));
      await tx.update(eventPlayers).set({ owed: false }).where(theirs);
      if (faults.length === 0) return;
      await staffLog.alert(tx, {
        title: `${run.eventId} may not have paid ${playerId}`,
        text: [`Page ${page} on ${run.server} will not be tried again.`, ...faults].join("\n"),
        server: fleet.find(run.server),
      });
    });
  }
}
