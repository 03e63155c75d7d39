import { later, MINUTE } from "../../core/clock.ts";
import { tolerate } from "../../core/refusal.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import { truncate } from "../../formats/text.ts";
import { squareAt } from "../../games/rust/world/grid.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Line } from "../announcements/line-queue.ts";
import { playerName } from "../leaderboards/embeds.ts";
import type { Places } from "../places/places.ts";
import type { GameEventMap } from "../players/game-events.ts";
import { causeOf, prefabName } from "./causes.ts";

export type Death = GameEventMap["death"];

const STALE_AFTER = { feed: 60 * MINUTE, game: MINUTE } as const;

/** Puts deaths into words, for the feed's channel and for game chat. */
export class KillFeed {
  constructor(private readonly deps: { readonly messages: Messages; readonly places: Places }) {}

  /** Deaths that were gathered together share `now`, so that they also come out in one message. */
  async linesOf(death: Death, now: Date): Promise<Line[]> {
    const { messages } = this.deps;
    const { server, victim, killer, at } = death;
    const { channel, gameChat, npc, delay } = server.config.killFeed;
    const cause = causeOf(death);
    if ((!channel && !gameChat) || (cause.npc && !npc)) return [];
    const words = messages.wordsFor({ language: server.language });
    const where = await this.#whereabouts(death);
    const sentence = (name: (text: string) => string, plain: (text: string) => string): string => {
      const values = {
        victim: name(victim.name),
        killer: name(killer?.name ?? death.cause),
        cause: plain(prefabName(death.cause)),
      };
      const told = words(cause.key, values);
      return where
        ? words("killFeedPlace", { death: told, place: plain(where.place), grid: where.grid })
        : told;
    };
    const line = (target: Line["target"], text: string): Line => ({
      ...{ server: server.id, target, text },
      dueAt: later(now, delay),
      expiresAt: later(at, delay + STALE_AFTER[target]),
    });
    const inGame = (text: string): string => server.game.plain(truncate(text, 60));
    const lines: Line[] = [];
    if (channel) {
      const told = sentence(
        (name) => `**${playerName(name)}**`,
        (text) => inline(truncate(text, 60)),
      );
      lines.push(
        line("feed", words("killFeedLine", { time: stamp(at, "t"), icon: cause.icon, death: told })),
      );
    }
    if (gameChat) lines.push(line("game", words("killFeedChat", { death: sentence(inGame, inGame) })));
    return lines;
  }

  async #whereabouts({ server, position }: Death): Promise<{ place: string; grid: string } | undefined> {
    const { places } = this.deps;
    if (!server.config.killFeed.grid || !position) return undefined;
    const map = await places.mapOf(server).catch(tolerate());
    const place = map && (await places.describe(server, position));
    return map && place ? { place, grid: squareAt(map.grid, position) } : undefined;
  }
}
