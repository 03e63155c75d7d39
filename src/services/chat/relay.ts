import { and, eq, or } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import { type Clock, SECOND } from "../../core/clock.ts";
import { tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import { inline, unlinked } from "../../discord/markdown.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import type { Messages } from "../../messages/messages.ts";
import { covers, inForce } from "../cases/case.ts";
import { withoutLinkCodes } from "../links/code.ts";
import type { Links } from "../links/links.ts";
import type { GameEventMap, GameEvents } from "../players/game-events.ts";
import type { LineBatcher } from "./batcher.ts";
import { keywordFinder } from "./keywords.ts";

export interface DiscordLine {
  readonly channelId: string;
  readonly authorId: string;
  readonly name: string;
  readonly text: string;
}

interface RelayDeps {
  readonly db: Db;
  readonly config: Config;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly messages: Messages;
  readonly links: Links;
  readonly gameEvents: GameEvents;
  readonly batcher: LineBatcher;
}

const LONGEST_LINE = 256;
const LINES_PER_WINDOW = 5;
const WINDOW = 10 * SECOND;

function shown(text: string, max: number): string {
  return unlinked(truncate(text, max));
}

/** Carries chat between the games and Discord, and alerts staff to keywords. */
export class ChatRelay {
  /** The servers that take chat from Discord. */
  readonly listening: readonly GameServer[];
  readonly #keywordIn: (text: string) => string | undefined;
  /** The channels of several servers, whose lines say which they come from. */
  readonly #shared = new Set<string | undefined>();
  readonly #said = new Map<string, number>();
  #windowEndsAt = 0;

  constructor(private readonly deps: RelayDeps) {
    const { config, fleet, gameEvents } = deps;
    this.listening = fleet.all.filter((server) => server.config.chat.fromDiscord && server.channels.chat);
    this.#keywordIn = keywordFinder(config.moderation.keywords);
    const channels = fleet.all.map((server) => server.channels.chat);
    for (const [index, channel] of channels.entries())
      if (channels.indexOf(channel) !== index) this.#shared.add(channel);
    gameEvents.on("chat", (line) => this.#fromGame(line));
  }

  /** A linked member who is muted or banned on a server is not heard there from Discord either. */
  async fromDiscord({ channelId, authorId, name, text }: DiscordLine): Promise<void> {
    const { db, clock, links, messages } = this.deps;
    const servers = this.listening.filter(({ channels }) => channels.chat === channelId);
    const message = truncate(withoutLinkCodes(singleLine(text)), LONGEST_LINE);
    if (servers.length === 0 || message === "" || this.#isFlooding(authorId)) return;
    const playerId = await links.steamIdOf(authorId);
    const silencing = or(inForce("mute", clock.now()), inForce("ban", clock.now()));
    const standing = playerId
      ? await db
          .select()
          .from(cases)
          .where(and(eq(cases.playerId, playerId), silencing))
      : [];
    const heard = servers.filter(({ id }) => !standing.some((entry) => covers(entry, id)));
    await Promise.all(
      heard.map(({ game, language }) => {
        const line = messages.render(
          "chatFromDiscord",
          { name, message },
          { language, makeSafe: (value) => game.plain(value) },
        );
        return game.say(line).catch(tolerate("offline", "unknown_outcome"));
      }),
    );
  }

  #fromGame({ server, player, channel, text }: GameEventMap["chat"]): void {
    const { batcher, messages } = this.deps;
    const { chat, reports, staffLog } = server.channels;
    const name = (): string => `**${shown(player.name, 64) || player.id}**`;
    const words = (): string => shown(text, LONGEST_LINE);
    const place = (): string => inline(truncate(server.name, 40));
    if (server.config.chat.relay.includes(channel)) {
      const from = (): string => (this.#shared.has(chat) ? `\\[${place()}\\] ` : "");
      const tag = (): string =>
        channel === "global" ? "" : ` (${messages.render(`chatChannel.${channel}`, {}, server)})`;
      batcher.add(chat, () => `${from()}${name()}${tag()}: ${words()}`);
    }
    const keyword = this.#keywordIn(text);
    if (keyword === undefined) return;
    batcher.add(
      reports ?? staffLog,
      () => `🔔 "${inline(keyword)}" on ${place()}, ${channel} chat: ${name()} (${player.id}): ${words()}`,
    );
  }

  #isFlooding(authorId: string): boolean {
    const now = this.deps.clock.now().getTime();
    if (now >= this.#windowEndsAt) {
      this.#said.clear();
      this.#windowEndsAt = now + WINDOW;
    }
    const said = (this.#said.get(authorId) ?? 0) + 1;
    this.#said.set(authorId, said);
    return said > LINES_PER_WINDOW;
  }
}
