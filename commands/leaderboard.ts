import { RANK_CATEGORIES, type RankCategory } from "../src/config/community/player-ranks.ts";
import { Refusal } from "../src/core/refusal.ts";
import type { Message } from "../src/discord/message.ts";
import { type Action, command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import type { GameServer } from "../src/fleet/game-server.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { phrase } from "../src/messages/words.ts";
import type { Services } from "../src/services/index.ts";
import { leaderboardEmbed, PERIOD_LABELS, STAT_LABELS } from "../src/services/leaderboards/embeds.ts";
import { PERIODS, type Period } from "../src/services/leaderboards/periods.ts";
import { STATS, type Stat } from "../src/services/leaderboards/tallies.ts";
import { CATEGORY_LABELS } from "../src/services/player-ranks/embeds.ts";
import { type Surface, switchActions, switchRows } from "./views/switches.ts";

const SHOWN = 15;

const statOption = option.choice(ENGLISH.aboutLeaderboardOptionStat, STATS);
const periodOption = option.choice(ENGLISH.aboutLeaderboardOptionPeriod, PERIODS);
const categoryOption = option.choice(ENGLISH.aboutLeaderboardOptionCategory, RANK_CATEGORIES);

async function ownBoard(
  { server, stat, period }: { server: GameServer; stat: Stat; period: Period },
  surface: Surface,
  { leaderboards }: Services,
): Promise<Message> {
  const board = await leaderboards.top(server, stat, period, SHOWN);
  const stats = STATS.map((each) => ({
    ...{ label: board.words(STAT_LABELS[each].key), icon: STAT_LABELS[each].icon },
    ...{ to: [each, period, server.id], active: each === stat },
  }));
  const periods = PERIODS.map((each) => ({
    label: board.words(PERIOD_LABELS[each]),
    ...{ to: [stat, each, server.id], active: each === period },
  }));
  return {
    embeds: [leaderboardEmbed(board)],
    components: [stats, periods].flatMap((switches, group) => switchRows("top", surface, group, switches)),
  };
}

async function ranksBoard(
  server: GameServer,
  category: RankCategory,
  surface: Surface,
  services: Services,
): Promise<Message> {
  const { embed, categories, words } = await services.playerRanks.show(server, category);
  const switches = categories.map((each) => ({
    ...{ label: words(CATEGORY_LABELS[each].key), icon: CATEGORY_LABELS[each].icon },
    ...{ to: [each, server.id], active: each === category },
  }));
  return { embeds: [embed], components: switchRows("ranks", surface, 0, switches) };
}

export const leaderboard = command({
  name: "leaderboard",
  description: ENGLISH.aboutLeaderboard,
  permission: "public",
  effect: "reads",
  options: {
    stat: statOption.optional(),
    period: periodOption.optional(),
    server: option.server().optional(),
    category: categoryOption.optional(),
  },
  async run({ actor, args: { stat, period, category, server: typed } }, services) {
    const server = await services.access.pick(actor, "public", typed);
    if (!category)
      return ownBoard({ server, stat: stat ?? "kills", period: period ?? "wipe" }, "open", services);
    if (stat || period) throw new Refusal("invalid_input", phrase("ranksOwnOrder"));
    return ranksBoard(server, category, "open", services);
  },
});

export const leaderboardActions: Action[] = [
  ...switchActions("top", async (actor, [stat = "", period = "", id], services) => {
    const server = await services.access.pick(actor, "public", id);
    const view = {
      server,
      stat: statOption.parse(stat, "stat"),
      period: periodOption.parse(period, "period"),
    };
    return ownBoard(view, "redraw", services);
  }),
  ...switchActions("ranks", async (actor, [category = "", id], services) => {
    const server = await services.access.pick(actor, "public", id);
    return ranksBoard(server, categoryOption.parse(category, "category"), "redraw", services);
  }),
];
