import { DiscordAPIError, PermissionFlagsBits, REST, Routes } from "discord.js";
import type { Environment } from "../config/environment.ts";
import { type Channels, Undeliverable } from "../outbox/channels.ts";
import { toPayload } from "./limits.ts";
import type { Message } from "./message.ts";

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

const GONE = "The channel is gone. Correct its id in garrison.toml.";
const CLOSED = "Give the bot View Channel, Send Messages, Embed Links and Attach Files there.";
const NOT_TEXT = "It is not a text channel, or is a closed thread. Choose another in garrison.toml.";

const LOST_CHANNEL: Readonly<Record<string, string>> = {
  10003: GONE,
  10004: GONE,
  50001: CLOSED,
  50013: CLOSED,
  40058: NOT_TEXT,
  50008: NOT_TEXT,
  50024: NOT_TEXT,
  50083: NOT_TEXT,
  160005: NOT_TEXT,
};

function classify(error: unknown): never {
  // A bad token is no fault of the message, which should wait for a good one.
  if (!(error instanceof DiscordAPIError) || error.status === 401 || error.code === 130000) throw error;
  if (error.code === 10008) throw new Undeliverable("message_gone", "The message was deleted.");
  const advice = LOST_CHANNEL[error.code];
  throw advice ? new Undeliverable("channel_lost", advice) : new Undeliverable("rejected", error.message);
}

function requestOf(
  message: Message,
  extra: object,
): { body: object; files: { name: string; data: Buffer }[] } {
  const { files, ...body } = toPayload(message);
  // Naming the new files as the only attachments drops the ones that an edit would otherwise keep.
  const attachments = files.map(({ name }, id) => ({ id: String(id), filename: name }));
  return { body: { ...body, attachments, ...extra }, files: [...files] };
}

export function discordChannels(rest: REST): Channels {
  return {
    async create(channelId, message, nonce) {
      const request = requestOf(message, { nonce, enforce_nonce: true });
      const created = await rest.post(Routes.channelMessages(channelId), request).catch(classify);
      return (created as { id: string }).id;
    },
    async edit(channelId, messageId, message) {
      await rest.patch(Routes.channelMessage(channelId, messageId), requestOf(message, {})).catch(classify);
    },
  };
}
