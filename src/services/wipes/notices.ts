import type { WipeKind } from "../../config/maintenance/wipes.ts";
import type { Db } from "../../db/database.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Words } from "../../messages/words.ts";
import type { Outbox } from "../../outbox/outbox.ts";

export interface NoticeValues {
  readonly kind?: WipeKind | undefined;
  readonly at?: Date | undefined;
  readonly map?: string;
  readonly votes?: number;
  readonly total?: number;
}

/** What the community reads of wipes in Discord. */
export class WipeNotices {
  constructor(private readonly deps: { readonly messages: Messages; readonly outbox: Outbox }) {}

  wordsFor({ language }: GameServer): Words {
    return this.deps.messages.wordsFor({ language });
  }

  text(server: GameServer, key: MessageKey, { kind, at, map = "", ...counts }: NoticeValues = {}): string {
    const { messages } = this.deps;
    const { language } = server;
    const values = {
      server: inline(server.name),
      kind: messages.render(kind === "full" ? "wipeKindFull" : "wipeKindMap", {}, { language }),
      ...(at && { in: stamp(at, "R"), at: stamp(at, "F") }),
      map: inline(map),
      ...counts,
    };
    return messages.render(key, values, { language });
  }

  post(tx: Db, server: GameServer, key: MessageKey, values?: NoticeValues): Promise<void> {
    return this.deps.outbox.post(tx, server.channels.announcements, {
      content: this.text(server, key, values),
    });
  }

  /** However often it is called with one `id`, there is one message. */
  postOnce(tx: Db, id: string, server: GameServer, key: MessageKey, values?: NoticeValues): Promise<void> {
    return this.deps.outbox.keep(tx, id, server.channels.announcements, {
      content: this.text(server, key, values),
    });
  }
}
