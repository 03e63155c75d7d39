import { BOT, CHANNELS, channelJson, GUILD, type Member, memberJson, snowflake } from "./guild.ts";
import { SeenMessage } from "./message.ts";
import { type Component, choiceFaults, type MessageBody, messageFaults, modalFaults } from "./rules.ts";
import { ApiError, type Call, type DiscordServer } from "./server.ts";

export interface Modal {
  title: string;
  custom_id: string;
  components: Component[];
}

/** How an interaction ended. */
export interface Answer {
  /** The reply, the follow-up, or the pressed message after its update. */
  message: SeenMessage;
  text: string;
  /** The type of the first response: 4 is a direct reply, 5 and 6 defer, and 7 updates. */
  callback: number;
  modal?: Modal;
  choices?: { name: string; value: string }[];
}

export interface Envelope {
  id?: string;
  guildId?: string;
  channelId?: string;
  locale?: string;
  message?: SeenMessage;
}

interface Open {
  callback?: number;
  original?: SeenMessage | undefined;
  readonly channelId: string;
  resolve(answer: Answer): void;
  reject(error: Error): void;
}

/** The life of interactions: one first response, then edits and follow-ups. */
export class Interactions {
  readonly #open = new Map<string, Open>();
  readonly #acknowledged = new Set<string>();

  constructor(
    private readonly server: DiscordServer,
    private readonly refuse: (faults: string[]) => void,
  ) {
    server.route("POST /interactions/:id/:token/callback", (call, id, token) =>
      this.#step(token, (open) => this.#callback(open, id, call)),
    );
    server.route("PATCH /webhooks/:app/:token/messages/@original", (call, _, token) =>
      this.#step(token, (open) => this.#show(open, open.original, call.body as MessageBody, call)),
    );
    server.route(`POST /webhooks/${BOT}/:token`, (call, token) =>
      this.#step(token, (open) => this.#show(open, undefined, call.body as MessageBody, call)),
    );
  }

  send(member: Member, type: number, data: object, envelope: Envelope = {}) {
    const {
      id = snowflake(),
      guildId = GUILD,
      message,
      channelId = message?.channelId ?? CHANNELS.chat,
      locale = "en-US",
    } = envelope;
    const token = `token${snowflake()}`;
    return new Promise<Answer>((resolve, reject) => {
      this.#open.set(token, { original: message, channelId, resolve, reject });
      this.server.emit("INTERACTION_CREATE", {
        ...{ id, token, type, data, message, locale, version: 1, application_id: BOT, guild_id: guildId },
        ...{ channel_id: channelId, channel: channelJson(channelId), member: memberJson(member) },
        ...{ app_permissions: "0", entitlements: [], authorizing_integration_owners: {} },
      });
    });
  }

  /** Whatever Discord refuses also fails the test that is waiting for the answer. */
  #step(token: string, step: (open: Open) => unknown) {
    const open = this.#open.get(token);
    if (!open) throw new ApiError(404, 10062, "Unknown interaction");
    try {
      return step(open);
    } catch (error) {
      open.reject(error as Error);
      throw error;
    }
  }

  #callback(open: Open, id: string, call: Call) {
    if (this.#acknowledged.has(id))
      throw new ApiError(400, 40060, "Interaction has already been acknowledged.");
    this.#acknowledged.add(id);
    const { type, data = {} } = call.body as {
      type: number;
      data?: MessageBody & Partial<Modal> & Pick<Answer, "choices">;
    };
    open.callback = type;
    if (type === 4 || type === 5) open.original = new SeenMessage(open.channelId, data.flags === 64);
    if (type === 4 || type === 7) this.#show(open, open.original, data, call);
    const bare = { message: new SeenMessage(open.channelId), text: "", callback: type };
    if (type === 8) this.refuse(choiceFaults(data.choices ?? []));
    if (type === 8) open.resolve({ ...bare, choices: data.choices });
    if (type === 9) this.refuse(modalFaults(data as Modal));
    if (type === 9) open.resolve({ ...bare, modal: data as Modal });
  }

  #show(open: Open, existing: SeenMessage | undefined, body: MessageBody, { files }: Call) {
    if (open.callback === undefined) throw new ApiError(404, 10015, "Unknown Webhook");
    this.refuse(messageFaults(body, files));
    const message = (existing ?? new SeenMessage(open.channelId, body.flags === 64)).apply(body, files);
    open.resolve({ message, text: message.text, callback: open.callback });
    return message;
  }
}
