import { SECOND } from "../../core/clock.ts";
import { inline, stamp, unlinked } from "../../discord/markdown.ts";
import type { Embed } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import { truncate } from "../../formats/text.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Words } from "../../messages/words.ts";
import type { Period } from "./periods.ts";
import { COLUMNS, type Standing, type Stat, type Tally } from "./tallies.ts";

export const GOLD = 0xf1c40f;
const MEDALS = ["🥇", "🥈", "🥉"];
/** Steam's own limit. */
const LONGEST_NAME = 32;

export const STAT_LABELS: Readonly<Record<Stat, { readonly icon: string; readonly key: MessageKey }>> = {
  kills: { icon: "⚔️", key: "statKills" },
  deaths: { icon: "💀", key: "statDeaths" },
  kd: { icon: "🎯", key: "statRatio" },
  suicides: { icon: "🪦", key: "statSuicides" },
  playtime: { icon: "⏱️", key: "statPlayTime" },
};

export const PERIOD_LABELS: Readonly<Record<Period, MessageKey>> = {
  wipe: "periodWipe",
  week: "periodWeek",
  all: "periodAll",
};

export interface Leaderboard {
  readonly server: GameServer;
  readonly stat: Stat;
  readonly period: Period;
  readonly standings: readonly Standing[];
  readonly words: Words;
}

export function rankMark(rank: number): string {
  return MEDALS[rank - 1] ?? `\`${String(rank).padStart(2)}\``;
}

/** The mark after it keeps a name in a right-to-left script from drawing the numbers over to its side. */
export function playerName(name: string): string {
  return `${unlinked(truncate(name, LONGEST_NAME)) || "?"}${/[\u0590-\u08FF]/.test(name) ? "\u200E" : ""}`;
}

export function statName(stat: Stat, words: Words): string {
  return `${STAT_LABELS[stat].icon} ${words(STAT_LABELS[stat].key)}`;
}

export function statValue(tally: Tally, stat: Stat, words: Words): string {
  if (stat === "playtime") return formatDuration(tally.seconds * SECOND, 2, words);
  return stat === "kd" ? tally.ratio.toFixed(2) : tally[COLUMNS[stat]].toLocaleString("en-US");
}

export function standingLines({
  standings,
  stat,
  words,
}: Pick<Leaderboard, "standings" | "stat" | "words">): string {
  const lines = standings.map((standing) => {
    const { rank, name, kills, deaths } = standing;
    const detail = stat === "kd" ? ` (${words("leaderboardFight", { kills, deaths })})` : "";
    return `${rankMark(rank)} ${playerName(name)} · **${statValue(standing, stat, words)}**${detail}`;
  });
  return lines.join("\n") || words("leaderboardEmpty");
}

export function leaderboardEmbed(board: Leaderboard): Embed {
  const { server, stat, period, words } = board;
  return {
    author: { name: truncate(server.name, 80) },
    title: `${statName(stat, words)} · ${words(PERIOD_LABELS[period])}`,
    description: standingLines(board),
    color: GOLD,
  };
}

export function finalStandingEmbed(
  { name }: GameServer,
  span: { readonly from: Date; readonly to: Date },
  boards: readonly Pick<Leaderboard, "standings" | "stat">[],
  words: Words,
): Embed {
  return {
    title: `🏆 ${words("leaderboardFinal", { server: inline(truncate(name, 80)) })}`,
    description: words("leaderboardFinalSpan", { from: stamp(span.from, "d"), to: stamp(span.to, "d") }),
    color: GOLD,
    fields: boards.map((board) => ({
      name: statName(board.stat, words),
      value: standingLines({ ...board, words }),
    })),
  };
}
