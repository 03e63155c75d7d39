import { later, MINUTE } from "../../core/clock.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import { truncate } from "../../formats/text.ts";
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
    const { messages, places } = this.deps;
    const { server, victim, killer, at, position } = death;
    const { channel, gameChat, npc, grid, delay } = server.config.killFeed;
    const cause = causeOf(death);
    if ((!channel && !gameChat) || (cause.npc && !npc)) return [];
    const words = messages.wordsFor({ language: server.language });
    const place = grid && position ? await places.nameOf(server, position) : undefined;
    const sentence = (name: (text: string) => string, plain: (text: string) => string): string => {
      const values = {
        victim: name(victim.name),
        killer: name(killer?.name ?? death.cause),
        cause: plain(prefabName(death.cause)),
      };
      const told = words(cause.key, values);
      return place ? words("killFeedPlace", { death: told, place: plain(place) }) : told;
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
}
