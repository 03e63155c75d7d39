import { and, eq, isNull } from "drizzle-orm";
import { tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { letters } from "../../db/schema/mail.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { TemplateValues } from "../../formats/template.ts";
import { renderCommand } from "../../games/command-template.ts";
import type { Messages } from "../../messages/messages.ts";
import { playerText } from "../../orchestrator/countdown.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Roster } from "../players/roster.ts";

interface MailNoticesDeps {
  readonly db: Db;
  readonly messages: Messages;
  readonly roster: Roster;
  readonly gameEvents: GameEvents;
}

export function unreadOf(db: Db, steamId: string): Promise<number> {
  return db.$count(
    letters,
    and(eq(letters.recipient, steamId), eq(letters.inInbox, true), isNull(letters.readAt)),
  );
}

/** Tells a player in game that there is mail. Rust cannot speak to one player, so it takes a plugin's command. */
export class MailNotices {
  constructor(private readonly deps: MailNoticesDeps) {
    deps.gameEvents.on("join", async ({ server, player, found }) => {
      if (found || !server.config.mail.noticeCommand) return;
      const unread = await unreadOf(deps.db, player.id);
      if (unread > 0) await this.#tell(server, player.id, "mailWaiting", { unread });
    });
  }

  async arrived(steamId: string, values: TemplateValues): Promise<void> {
    for (const server of this.deps.roster.serversOf(steamId))
      await this.#tell(server, steamId, "mailArrived", values);
  }

  async #tell(
    server: GameServer,
    playerId: string,
    key: "mailArrived" | "mailWaiting",
    values: TemplateValues,
  ): Promise<void> {
    const { game, config } = server;
    if (!config.mail.noticeCommand) return;
    const notice = playerText(this.deps.messages, server, key, values);
    await game.run(renderCommand(game, config.mail.noticeCommand, { playerId, notice })).catch(tolerate());
  }
}
