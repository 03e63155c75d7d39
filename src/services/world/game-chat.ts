import type { Logger } from "../../core/logger.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { TemplateValues } from "../../formats/template.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Messages } from "../../messages/messages.ts";
import { playerText } from "../../orchestrator/countdown.ts";

/** Lines for game chat that nothing depends on. One that cannot be said is dropped. */
export class GameChat {
  constructor(private readonly deps: { readonly messages: Messages; readonly log: Logger }) {}

  say(server: GameServer, key: MessageKey, values: TemplateValues): Promise<void> {
    return this.sayLine(server, playerText(this.deps.messages, server, key, values));
  }

  sayLine({ id, game }: GameServer, line: string): Promise<void> {
    return game
      .say(line)
      .catch((error: unknown) => this.deps.log.debug({ err: error }, `${id} did not take a chat line`));
  }
}
