import type { Embed } from "../src/discord/message.ts";
import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { truncate } from "../src/formats/text.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { GOLD, PERIOD_LABELS, playerName, statName, statValue } from "../src/services/leaderboards/embeds.ts";
import type { PlayerStats } from "../src/services/leaderboards/leaderboards.ts";
import { STATS } from "../src/services/leaderboards/tallies.ts";
import { playerOption } from "./options/player.ts";

function statsEmbed({ server, player, periods, nemesis, prey, words }: PlayerStats): Embed {
  const columns = periods.map(({ tally, rank }) => {
    const lines = STATS.map((stat) => `${statName(stat, words)} **${statValue(tally, stat, words)}**`);
    if (rank !== undefined) lines.push(`🏆 ${words("statsRank", { rank })}`);
    return { name: words(PERIOD_LABELS[tally.period]), value: lines.join("\n"), inline: true };
  });
  const rivals = (
    [
      ["statsNemesis", nemesis],
      ["statsPrey", prey],
    ] as const
  ).flatMap(([key, rival]) =>
    rival
      ? [
          {
            name: words(key),
            value: words("statsTimes", { player: playerName(rival.name), count: rival.count }),
            inline: true,
          },
        ]
      : [],
  );
  return {
    author: { name: truncate(server.name, 80) },
    title: playerName(player.name),
    color: GOLD,
    fields: [...columns, ...rivals],
  };
}

export const stats = command({
  name: "stats",
  description: ENGLISH.aboutStats,
  permission: "public",
  effect: "reads",
  options: { player: playerOption().optional(), server: option.server().optional() },
  run: async ({ actor, args }, { leaderboards }) => ({
    embeds: [statsEmbed(await leaderboards.statsOf(actor, args.server, args.player))],
  }),
});
