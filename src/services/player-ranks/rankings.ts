import {
  type PlayerRanksConfig,
  RANK_CATEGORIES,
  type RankCategory,
} from "../../config/community/player-ranks.ts";
import { type RankedPlayer, type RankField, scoreOf } from "../../formats/player-ranks.ts";

export interface Leader {
  readonly player: RankedPlayer;
  readonly score: number;
}

/** Of these, a server's figure is its best player's. A sum of distances or ratios would mean nothing. */
const RECORDS: readonly RankField[] = ["PVPDistance", "PVEDistance", "NPCDistance", "KDR", "SDR"];

/** Each category's leaders and the server's totals. It takes players one at a time, and keeps only the leaders. */
export class Rankings {
  players = 0;
  readonly totals: Map<RankField, number> = new Map();
  readonly #leaders = new Map<RankCategory, Leader[]>(RANK_CATEGORIES.map((category) => [category, []]));

  constructor(private readonly config: PlayerRanksConfig) {}

  add(player: RankedPlayer): void {
    const { config } = this;
    if (player.admin && !config.admins) return;
    this.players += 1;
    for (const field of new Set(config.server.fields)) {
      const [total, own] = [this.totals.get(field) ?? 0, scoreOf(player, [field])];
      this.totals.set(field, RECORDS.includes(field) ? Math.max(total, own) : total + own);
    }
    for (const [category, leaders] of this.#leaders) {
      const score = scoreOf(player, config[category].orderBy);
      if (score <= 0 || score < (leaders[config.top - 1]?.score ?? 0)) continue;
      leaders.push({ player, score });
      // A tie goes by id, so that the order of the source cannot cause an edit.
      leaders.sort((a, b) => b.score - a.score || (a.player.id < b.player.id ? -1 : 1)).splice(config.top);
    }
  }

  leadersOf(category: RankCategory): readonly Leader[] {
    return this.#leaders.get(category) ?? [];
  }
}
