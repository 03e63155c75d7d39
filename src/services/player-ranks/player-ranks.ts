import {
  type PlayerRanksConfig,
  RANK_CATEGORIES,
  type RankCategory,
} from "../../config/community/player-ranks.ts";
import { type Clock, MINUTE, msUntil } from "../../core/clock.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import type { Embed } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { parseRanksFile, type RankedPlayer } from "../../formats/player-ranks.ts";
import { decodeText } from "../../formats/text-file.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Words } from "../../messages/words.ts";
import { phrase } from "../../messages/words.ts";
import { filesOf, LARGEST, siteOf } from "../plugin-files/site.ts";
import { categoryEmbed } from "./embeds.ts";
import { readRanksTable } from "./mysql.ts";
import { Rankings } from "./rankings.ts";

export interface CategoryView {
  readonly embed: Embed;
  /** Those that are switched on. */
  readonly categories: readonly RankCategory[];
  readonly words: Words;
}

async function readRanksFile(server: GameServer, given: string | undefined): Promise<RankedPlayer[]> {
  const path = given ?? `${(await siteOf(server)).folders.data}/PlayerRanks.json`;
  const bytes = await filesOf(server).read(path, LARGEST.data);
  if (bytes) return parseRanksFile(decodeText(bytes, path).text, path);
  throw new Refusal(
    "not_found",
    `There is no ${path}. The plugin writes it at its first save. If it uses MySQL, set playerRanks.mysql.`,
  );
}

async function read(server: GameServer, config: PlayerRanksConfig): Promise<Rankings> {
  const rankings = new Rankings(config);
  if (config.mysql) await readRanksTable(config.mysql, (player) => rankings.add(player));
  else for (const player of await readRanksFile(server, config.file)) rankings.add(player);
  return rankings;
}

/** The statistics of the Player Ranks plugin. However many ask, each server's are read once in a while. */
export class PlayerRanks {
  readonly #read = new Map<
    GameServer,
    { readonly at: Date; lifeMs: number; readonly rankings: Promise<Rankings> }
  >();

  constructor(private readonly deps: { readonly clock: Clock; readonly messages: Messages }) {}

  /** Refuses with the cause, which is for staff. */
  rankingsOf(server: GameServer, config: PlayerRanksConfig): Promise<Rankings> {
    const { clock } = this.deps;
    const known = this.#read.get(server);
    if (known && Math.abs(msUntil(clock, known.at)) < known.lifeMs) return known.rankings;
    const fresh = { at: clock.now(), lifeMs: config.every, rankings: read(server, config) };
    fresh.rankings.catch(() => {
      fresh.lifeMs = MINUTE;
    });
    this.#read.set(server, fresh);
    return fresh.rankings;
  }

  /** For members, who are not told where the statistics are kept. */
  async show(server: GameServer, category: RankCategory): Promise<CategoryView> {
    const config = server.config.playerRanks;
    if (!config) throw new Refusal("unsupported", phrase("ranksAbsent", { server: server.name }));
    if (!config[category].enabled)
      throw new Refusal("not_found", phrase("ranksCategoryOff", { server: server.name, category }));
    const words = this.deps.messages.wordsFor({ language: server.language });
    const rankings = await this.rankingsOf(server, config).catch(tolerate());
    if (!rankings) throw new Refusal("unavailable", words("ranksUnavailable"));
    const categories = RANK_CATEGORIES.filter((each) => config[each].enabled);
    return { embed: categoryEmbed({ server, config, words }, category, rankings), categories, words };
  }
}
