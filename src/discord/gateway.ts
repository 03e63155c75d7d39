import {
  Client,
  Events,
  GatewayIntentBits,
  Options,
  type REST,
  type RESTGetAPIGatewayBotResult,
  Routes,
} from "discord.js";
import type { Environment } from "../config/environment.ts";
import type { Config } from "../config/schema.ts";
import { backOff, type Clock, DAY, MINUTE, SECOND } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import { formatDuration } from "../formats/duration.ts";
import type { Messages } from "../messages/messages.ts";
import type { GatewayExtension } from "./extension.ts";
import { handleInteraction } from "./interactions.ts";
import { definitionsOf, register } from "./registration.ts";
import { BAD_TOKEN, inviteLink, statusOf } from "./rest.ts";

interface GatewayDeps {
  readonly environment: Environment;
  readonly config: Config;
  readonly rest: REST;
  readonly messages: Messages;
  readonly dispatcher: Dispatcher;
  readonly extensions: readonly GatewayExtension[];
  readonly clock: Clock;
  readonly log: Logger;
}

/** Past 1,000 logins a day Discord resets the token. Below this many left, the rest are spread over the day. */
const LOW_ON_LOGINS = 500;
const BAD_INTENTS =
  "Discord refused a privileged intent. Switch it on under Bot at https://discord.com/developers/applications, or switch off the feature that needs it.";

/** The connection to Discord. A fault here is reported with its cure, and stops nothing else in Garrison. */
export class Gateway {
  #client: Client | undefined;
  #fault: string | undefined = "Garrison has not connected to Discord yet.";
  #hopeless = false;
  #paused = false;
  #failures = 0;
  readonly #loop: Loop;
  readonly #answering = new Set<Promise<void>>();

  constructor(private readonly deps: GatewayDeps) {
    this.#loop = new Loop("Connecting to Discord", deps, () => this.#pass());
  }

  /** Undefined once the commands are registered. */
  get fault(): string | undefined {
    return this.#fault;
  }

  start(): void {
    this.#loop.start();
  }

  async stop(): Promise<void> {
    const stopped = this.#loop.stop();
    this.#client?.removeAllListeners(Events.InteractionCreate);
    const patience = new AbortController();
    await Promise.race([
      Promise.all([stopped, ...this.#answering]),
      this.deps.clock.sleep(3 * SECOND, patience.signal),
    ]);
    patience.abort();
    await this.#disconnect();
  }

  async #pass(): Promise<number> {
    if (this.#hopeless) return DAY;
    try {
      const pause = this.#client ? 0 : await this.#logIn();
      if (pause === 0 && this.#client?.isReady()) return await this.#register(this.#client);
      return pause || SECOND;
    } catch (error) {
      if (statusOf(error) === 401 || /invalid token|authentication failed/i.test(messageOf(error)))
        return this.#giveUp(BAD_TOKEN);
      if (/intents/i.test(messageOf(error))) return this.#giveUp(BAD_INTENTS);
      if (!this.#client?.isReady()) await this.#disconnect();
      this.#report(`Discord cannot be reached, and will be tried again: ${messageOf(error)}`);
      return backOff(++this.#failures, 2 * SECOND, 5 * MINUTE);
    }
  }

  /** Returns how long to wait first, or 0 once the login is under way. */
  async #logIn(): Promise<number> {
    const { rest, environment, config, dispatcher, extensions, log } = this.deps;
    const limit = ((await rest.get(Routes.gatewayBot())) as RESTGetAPIGatewayBotResult).session_start_limit;
    this.#paused = !this.#paused && limit.remaining < LOW_ON_LOGINS;
    if (this.#paused) {
      const pause = Math.ceil(limit.reset_after / Math.max(1, limit.remaining - 10)) + 1;
      this.#report(
        `The bot has ${limit.remaining} logins left today, so Garrison waits ${formatDuration(pause)}. Is it restarting in a loop?`,
      );
      return pause;
    }
    const client = new Client({
      intents: [GatewayIntentBits.Guilds, ...extensions.flatMap(({ intents = [] }) => intents)],
      rest: { api: environment.discordApiUrl },
      makeCache: Options.cacheWithLimits({ MessageManager: 0, UserManager: 200, GuildMemberManager: 200 }),
    });
    this.#client = client;
    client.on(Events.Error, (error) => log.error({ err: error }, "The Discord client failed"));
    client.on(Events.ClientReady, () => this.#loop.wake()).on(Events.GuildCreate, () => this.#loop.wake());
    client.on(Events.ShardDisconnect, ({ code }) =>
      this.#giveUp(
        code === 4004
          ? BAD_TOKEN
          : code === 4014
            ? BAD_INTENTS
            : `Discord closed the connection for good, with code ${code}.`,
      ),
    );
    client.on(Events.InteractionCreate, (interaction) => {
      const answering = handleInteraction(interaction, config.discord.guildId, dispatcher)
        .catch((error: unknown) => log.warn(`Discord did not take an answer: ${messageOf(error)}`))
        .finally(() => this.#answering.delete(answering));
      this.#answering.add(answering);
    });
    for (const extension of extensions) extension.attach(client);
    await client.login(environment.discordToken);
    return 0;
  }

  async #register({ application, guilds, user }: Client<true>): Promise<number> {
    const { rest, config, dispatcher, log } = this.deps;
    const { guildId, hideStaffCommands } = config.discord;
    const invite = `Invite it with ${inviteLink(application.id)}`;
    if (guildId === undefined) {
      const known = guilds.cache.map(({ name, id }) => `${name} (${id})`).join(", ");
      this.#report(
        `Set discord.guildId in garrison.toml. ${known ? `The bot is in ${known}.` : `The bot is in no guild. ${invite}`}`,
      );
      return DAY;
    }
    try {
      const changed = await register(
        rest,
        application.id,
        guildId,
        definitionsOf(dispatcher.commands, hideStaffCommands, this.deps.messages, (fault) => log.warn(fault)),
      );
      if (this.#fault)
        log.info(`Connected to Discord as ${user.username}${changed ? ", and registered the commands" : ""}`);
      this.#fault = undefined;
      this.#failures = 0;
      return DAY;
    } catch (error) {
      if (statusOf(error) !== 403 && statusOf(error) !== 404) throw error;
      this.#report(`The bot is not in guild ${guildId}, or may not add commands there. ${invite}`);
      return 10 * MINUTE;
    }
  }

  #giveUp(fault: string): number {
    this.#hopeless = true;
    this.#report(`${fault} Until Garrison is restarted, it runs without Discord.`);
    return DAY;
  }

  #report(fault: string): void {
    if (fault !== this.#fault) this.deps.log.error(fault);
    this.#fault = fault;
  }

  async #disconnect(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    client?.removeAllListeners(Events.ShardDisconnect);
    await client?.destroy();
  }
}
