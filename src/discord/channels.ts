import {
  type APIMessage,
  type REST,
  type RequestData,
  type RouteLike,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import { MINUTE } from "../core/clock.ts";
import { type Channels, type Doubt, Undeliverable } from "../outbox/channels.ts";
import { destinationOf } from "../outbox/destination.ts";
import { fingerprintOf } from "../outbox/fingerprint.ts";
import { classify } from "./delivery-errors.ts";
import { toPayload } from "./limits.ts";
import type { Message } from "./message.ts";

/** How far this machine's clock may be ahead of Discord's. */
const CLOCK_SLACK = 2 * MINUTE;
const PAGE = 100;
const MOST_PAGES = 5;

function requestOf(message: Message, extra: object = {}): RequestData {
  const { files, ...body } = toPayload(message);
  // Naming the new files as the only attachments drops the ones that an edit would otherwise keep.
  const attachments = files.map(({ name }, id) => ({ id: String(id), filename: name }));
  return { body: { ...body, attachments, ...extra }, files: [...files] };
}

/** Discord's channels, direct messages and webhooks, as the outbox uses them. */
export class DiscordChannels implements Channels {
  constructor(private readonly rest: REST) {}

  async create(address: string, message: Message, nonce: string): Promise<string> {
    const to = destinationOf(address);
    const posted =
      to.kind === "webhook"
        ? this.rest.post(Routes.webhook(to.id, to.token), {
            ...requestOf({ ...message, components: [] }),
            query: new URLSearchParams({ wait: "true" }),
            auth: false,
          })
        : this.rest.post(
            Routes.channelMessages(await this.#channelOf(address)),
            requestOf(message, { nonce, enforce_nonce: true }),
          );
    return ((await posted.catch(classify)) as APIMessage).id;
  }

  async edit(address: string, messageId: string, message: Message): Promise<void> {
    const { route, auth } = await this.#locate(address, messageId);
    const request = requestOf(auth ? message : { ...message, components: [] });
    await this.rest.patch(route, { ...request, auth }).catch(classify);
  }

  async remove(address: string, messageId: string): Promise<void> {
    const { route, auth } = await this.#locate(address, messageId);
    await this.rest.delete(route, { auth }).catch(classify);
  }

  async check(address: string, messageId: string): Promise<void> {
    const { route, auth } = await this.#locate(address, messageId);
    await this.rest
      .get(route, { auth })
      .catch(classify)
      .catch((error: unknown) => {
        // A bot that may not read a channel's history can still post and edit there.
        const isBlind = error instanceof Undeliverable && ["closed", "rejected"].includes(error.kind);
        if (!isBlind) throw error;
      });
  }

  /** Finds nothing where the bot may not read. The send that follows tells whether it may write. */
  async find(address: string, { since, fingerprints }: Doubt): Promise<string[]> {
    const to = destinationOf(address);
    try {
      const author = to.kind === "webhook" ? to.id : (await this.#get<{ id: string }>(Routes.user())).id;
      const messages = await this.#messagesAfter(await this.#channelOf(address), since);
      return messages
        .filter((message) => message.author.id === author && fingerprints.includes(fingerprintOf(message)))
        .map(({ id }) => id);
    } catch (error) {
      if (error instanceof Undeliverable) return [];
      throw error;
    }
  }

  async #messagesAfter(channelId: string, since: Date): Promise<APIMessage[]> {
    const messages: APIMessage[] = [];
    let after = SnowflakeUtil.generate({ timestamp: since.getTime() - CLOCK_SLACK });
    for (let pages = 0; pages < MOST_PAGES; pages += 1) {
      const query = new URLSearchParams({ after: String(after), limit: String(PAGE) });
      const page = await this.#get<APIMessage[]>(Routes.channelMessages(channelId), { query });
      messages.push(...page);
      if (page.length < PAGE) break;
      for (const { id } of page) if (BigInt(id) > after) after = BigInt(id);
    }
    return messages;
  }

  async #locate(address: string, messageId: string): Promise<{ route: RouteLike; auth: boolean }> {
    const to = destinationOf(address);
    if (to.kind === "webhook")
      return { route: Routes.webhookMessage(to.id, to.token, messageId), auth: false };
    return { route: Routes.channelMessage(await this.#channelOf(address), messageId), auth: true };
  }

  async #channelOf(address: string): Promise<string> {
    const to = destinationOf(address);
    if (to.kind === "channel") return to.id;
    if (to.kind === "webhook")
      return (await this.#get<{ channel_id: string }>(Routes.webhook(to.id, to.token), { auth: false }))
        .channel_id;
    const opened = await this.rest
      .post(Routes.userChannels(), { body: { recipient_id: to.id } })
      .catch(classify);
    return (opened as { id: string }).id;
  }

  async #get<Answer>(route: RouteLike, request?: RequestData): Promise<Answer> {
    return (await this.rest.get(route, request).catch(classify)) as Answer;
  }
}
