import { eq } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { links } from "../../db/schema/links.ts";
import { inline } from "../../discord/markdown.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Messages } from "../../messages/messages.ts";
import { type PhraseValues, wordedValues } from "../../messages/words.ts";
import { directTo } from "../../outbox/destination.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { MemberPreferences, Notice } from "../settings/member-preferences.ts";

interface DirectNoticesDeps {
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly preferences: MemberPreferences;
}

/** Direct messages to linked players, in their language, unless they have turned that kind off. */
export class DirectNotices {
  constructor(private readonly deps: DirectNoticesDeps) {}

  async send(tx: Db, steamId: string, kind: Notice, key: MessageKey, values: PhraseValues): Promise<void> {
    const { outbox, messages, preferences } = this.deps;
    const [link] = await tx.select().from(links).where(eq(links.playerId, steamId));
    const chosen = link && (await preferences.of(link.discordId, tx));
    if (!link || !chosen?.wants(kind)) return;
    const { language } = chosen;
    const worded = wordedValues(values, messages.wordsFor({ language }));
    const content = messages.render(key, worded, { language, makeSafe: inline });
    await outbox.post(tx, directTo(link.discordId), { content });
  }
}
