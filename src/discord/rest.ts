import { DiscordAPIError, PermissionFlagsBits, REST } from "discord.js";
import type { Environment } from "../config/environment.ts";
import type { Channels } from "../outbox/channels.ts";
import { DiscordChannels } from "./channels.ts";

const { ViewChannel, SendMessages, EmbedLinks, AttachFiles, ReadMessageHistory } = PermissionFlagsBits;

export const NEEDED_PERMISSIONS = {
  ViewChannel,
  SendMessages,
  EmbedLinks,
  AttachFiles,
  ReadMessageHistory,
} as const;

export const BAD_TOKEN =
  "Discord refused the bot token. At https://discord.com/developers/applications open your application, then Bot, then Reset Token, and put the new one in DISCORD_TOKEN.";

export function inviteLink(applicationId: string): string {
  const permissions = Object.values(NEEDED_PERMISSIONS).reduce((all, one) => all | one);
  return `https://discord.com/oauth2/authorize?client_id=${applicationId}&scope=bot+applications.commands&permissions=${permissions}`;
}

export function createRest({
  discordToken,
  discordApiUrl,
}: Pick<Environment, "discordToken" | "discordApiUrl">): REST | undefined {
  return discordToken === undefined ? undefined : new REST({ api: discordApiUrl }).setToken(discordToken);
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof DiscordAPIError ? error.status : undefined;
}

/** Where the outbox delivers when there is a bot. */
export function discordChannels(rest: REST): Channels {
  return new DiscordChannels(rest);
}
