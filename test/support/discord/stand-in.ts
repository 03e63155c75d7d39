import {
  BOT,
  CHANNELS,
  channelJson,
  GUILD,
  guildJson,
  type Member,
  memberJson,
  ROLES,
  snowflake,
  userJson,
} from "./guild.ts";
import { type Envelope, Interactions, type Modal } from "./interactions.ts";
import { SeenMessage } from "./message.ts";
import { commandFaults, type Definition, flatten, type MessageBody, messageFaults } from "./rules.ts";
import { ApiError, DiscordServer } from "./server.ts";

type Given = Record<string, string | number | boolean | { name: string; data: Buffer | string }>;

/** A guild with Garrison's bot in it. It refuses what Discord refuses, and is no evidence about the real one. */
export class StandInDiscord extends DiscordServer {
  commands: Definition[] = [];
  /** A channel that is not in here is unknown. Deleting from a list deletes the message. */
  readonly channels = new Map(Object.values(CHANNELS).map((id) => [id, [] as SeenMessage[]]));
  /** Every body that was refused as invalid. */
  readonly rejections: string[] = [];
  readonly interactions = new Interactions(this, (faults) => this.#refuse(faults));

  constructor() {
    super();
    const bot = { id: BOT, name: "Garrison", roles: [ROLES.bot] };
    this.route("GET /users/@me", () => userJson(bot));
    this.route("GET /applications/@me", () => ({ id: BOT, name: bot.name }));
    this.route(`GET /guilds/${GUILD}`, () => guildJson(this.roles, this.botPermissions));
    this.route(`GET /guilds/${GUILD}/members/${BOT}`, () => memberJson(bot));
    this.route("GET /channels/:id", (_, id) => this.messagesIn(id) && channelJson(id));
    this.route("GET /channels/:id/messages", (_, id) => this.messagesIn(id).toReversed().slice(0, 100));
    this.route(
      "(?:GET|PUT) /applications/:app/guilds/:guild/commands",
      ({ method, body, query }, _, guild) => {
        if (guild !== GUILD) throw new ApiError(403, 50001, "Missing Access");
        if (method === "PUT") this.#refuse(commandFaults(body as Definition[]));
        if (method === "PUT") this.commands = body as Definition[];
        // Discord leaves out what is false, gives translations only when asked, and adds ids.
        const untold = method === "GET" && !query.has("with_localizations");
        const stored: Definition[] = JSON.parse(
          JSON.stringify(this.commands, (key, value) =>
            value === false || (untold && key.endsWith("_localizations")) ? undefined : value,
          ),
        );
        return stored
          .map((command) => ({ ...command, id: snowflake(), version: snowflake(), nsfw: false }))
          .reverse();
      },
    );
    this.route("POST /channels/:id/messages", ({ body, files }, id) => {
      const { nonce, enforce_nonce } = body as MessageBody;
      const messages = this.messagesIn(id);
      this.#refuse(messageFaults(body as MessageBody, files));
      const repeat = enforce_nonce && messages.find((message) => message.body.nonce === nonce);
      if (!repeat) messages.push(new SeenMessage(id).apply(body as MessageBody, files));
      return repeat || messages.at(-1);
    });
    this.route(
      "(?:PATCH|DELETE) /channels/:id/messages/:message",
      ({ method, body, files }, id, messageId) => {
        const messages = this.messagesIn(id);
        const message = messages.find((each) => each.id === messageId);
        if (!message) throw new ApiError(404, 10008, "Unknown Message");
        if (method === "DELETE") return void messages.splice(messages.indexOf(message), 1);
        this.#refuse(messageFaults(body as MessageBody, files));
        return message.apply(body as MessageBody, files);
      },
    );
  }

  messagesIn(channelId: string) {
    const messages = this.channels.get(channelId);
    if (!messages) throw new ApiError(404, 10003, "Unknown Channel");
    return messages;
  }

  textIn(channelId: string) {
    return this.messagesIn(channelId)
      .map(({ text }) => text)
      .join("\n---\n");
  }

  /** Runs a registered command, such as `command(ADMIN, "restart now", { in: "5m" })`. */
  command(member: Member, path: string, given: Given = {}, envelope?: Envelope) {
    return this.interactions.send(member, 2, this.#commandData(path, given), envelope);
  }

  /** Runs a previewed command and presses Confirm. A refusal of the preview is returned as it is. */
  async confirmed(member: Member, path: string, given: Given = {}) {
    const preview = await this.command(member, path, given);
    return preview.message.buttons.includes("Confirm")
      ? this.press(member, preview.message, "Confirm")
      : preview;
  }

  /** The suggestions for the last of the given options. */
  async complete(member: Member, path: string, given: Given) {
    const answer = await this.interactions.send(
      member,
      4,
      this.#commandData(path, given, Object.keys(given).at(-1)),
    );
    return answer.choices ?? [];
  }

  press(member: Member, message: SeenMessage, label: string, envelope?: Envelope) {
    const button = message.controls.find((control) => control.label === label);
    if (!button) throw new Error(`There is no button "${label}" under: ${message.text}`);
    return this.interactions.send(
      member,
      3,
      { custom_id: button.custom_id, component_type: 2 },
      { ...envelope, message },
    );
  }

  /** Picks options, by their labels, in the select that has them. */
  pick(member: Member, message: SeenMessage, ...labels: string[]) {
    const select = message.controls.find(({ options }) => options?.some(({ label }) => label === labels[0]));
    if (!select) throw new Error(`There is no option "${labels[0]}" under: ${message.text}`);
    const values = select.options?.filter(({ label }) => labels.includes(label)).map(({ value }) => value);
    return this.interactions.send(
      member,
      3,
      { custom_id: select.custom_id, component_type: 3, values },
      { message },
    );
  }

  /** Fills in a form's text inputs by their ids. `message` is the one whose button opened it. */
  submit(member: Member, modal: Modal | undefined, fields: Record<string, string>, message?: SeenMessage) {
    const components = flatten(modal?.components)
      .filter(({ type }) => type === 4)
      .map(({ custom_id = "" }) => ({
        type: 18,
        component: { type: 4, custom_id, value: fields[custom_id] ?? "" },
      }));
    return this.interactions.send(member, 5, { custom_id: modal?.custom_id, components }, { message });
  }

  #commandData(path: string, given: Given, focused?: string) {
    const chain: Definition[] = [];
    for (const word of path.split(" ")) {
      const found = (chain.at(-1)?.options ?? this.commands).find(({ name }) => name === word);
      if (!found) throw new Error(`/${path} is not registered`);
      chain.push(found);
    }
    const attachments: Record<string, object> = {};
    const values = Object.entries(given).map(([name, value]) => {
      const type = chain.at(-1)?.options?.find((option) => option.name === name)?.type;
      if (!type) throw new Error(`/${path} has no option ${name}`);
      if (typeof value !== "object") return { name, type, value, focused: name === focused || undefined };
      const [id, data] = [snowflake(), Buffer.from(value.data)];
      this.route(`GET /attachments/${id}`, () => data);
      attachments[id] = {
        id,
        filename: value.name,
        size: data.length,
        url: `${this.origin}/attachments/${id}`,
      };
      return { name, type, value: id };
    });
    const options = chain
      .slice(1)
      .reduceRight<object[]>((inner, { name, type }) => [{ name, type, options: inner }], values);
    return { id: BOT, type: 1, name: chain[0]?.name, options, resolved: { attachments } };
  }

  #refuse(faults: string[]) {
    this.rejections.push(...faults);
    if (faults.length > 0) throw new ApiError(400, 50035, `Invalid Form Body: ${faults.join("; ")}`);
  }
}
