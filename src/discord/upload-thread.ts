import { type Message as DiscordMessage, Events, GatewayIntentBits } from "discord.js";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import { confirmButtonOf } from "../dispatch/typed-command.ts";
import type { Foundation } from "../foundation.ts";
import type { GatewayExtension } from "./extension.ts";
import { code } from "./markdown.ts";
import { actorOf, uploadOf } from "./requests.ts";

/** Each file is `/plugins upload` as its sender, with the same checks. Posting it there is the confirmation. */
export function uploadThread(
  { config, db, outbox, log }: Foundation,
  dispatcher: Dispatcher,
): GatewayExtension[] {
  const { uploadThread: threadId } = config.plugins;
  if (threadId === undefined) return [];

  async function receive({ author, member, guild, guildId, attachments }: DiscordMessage): Promise<void> {
    const actor = actorOf({ user: author, member, guild, guildId });
    for (const attachment of attachments.filter(({ name }) => /\.(cs|cszip|zip)$/i.test(name)).values()) {
      const request = { id: attachment.id, actor };
      const options = { file: uploadOf(attachment) };
      const preview = await dispatcher.dispatch({ ...request, path: "plugins upload", options });
      const customId = confirmButtonOf(preview);
      const { reply, error } = customId ? await dispatcher.dispatch({ ...request, customId }) : preview;
      if (error?.code === "duplicate") continue;
      await outbox.post(db, threadId, { ...reply, content: `${code(attachment.name)}\n${reply.content}` });
    }
  }

  return [
    {
      intents: [GatewayIntentBits.GuildMessages, GatewayIntentBits.MessageContent],
      attach(client) {
        client.on(Events.MessageCreate, (message) => {
          const { guildId, channelId, author, webhookId } = message;
          if (guildId !== config.discord.guildId || channelId !== threadId || author.bot || webhookId) return;
          receive(message).catch((error: unknown) =>
            log.error({ err: error }, "An upload could not be handled"),
          );
        });
      },
    },
  ];
}
