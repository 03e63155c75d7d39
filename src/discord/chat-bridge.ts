import { Events, GatewayIntentBits } from "discord.js";
import type { Foundation } from "../foundation.ts";
import type { Services } from "../services/index.ts";
import type { GatewayExtension } from "./extension.ts";

/** Reading what members write is a privileged intent, so it is asked for only if a server takes chat from Discord. */
export function chatBridge({ config, log }: Foundation, { chatRelay }: Services): GatewayExtension[] {
  if (chatRelay.listening.length === 0) return [];
  return [
    {
      intents: [GatewayIntentBits.GuildMessages, GatewayIntentBits.MessageContent],
      attach(client) {
        client.on(Events.MessageCreate, (message) => {
          const { guildId, channelId, author, member, webhookId, system } = message;
          if (guildId !== config.discord.guildId || author.bot || webhookId || system) return;
          const name = member?.displayName ?? author.displayName;
          chatRelay
            .fromDiscord({ channelId, authorId: author.id, name, text: message.cleanContent })
            .catch((error: unknown) =>
              log.error({ err: error }, "A message could not be relayed to the game"),
            );
        });
      },
    },
  ];
}
