import type { PlayerRanksConfig, RankCategory } from "../../config/community/player-ranks.ts";
import { SECOND } from "../../core/clock.ts";
import type { Embed } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import { type RankField, scoreOf } from "../../formats/player-ranks.ts";
import { truncate } from "../../formats/text.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Words } from "../../messages/words.ts";
import { playerName, rankMark } from "../leaderboards/embeds.ts";
import { connectLine } from "../servers/status-words.ts";
import type { Leader, Rankings } from "./rankings.ts";

export const CATEGORY_LABELS: Readonly<
  Record<RankCategory, { readonly icon: string; readonly key: MessageKey }>
> = {
  pvp: { icon: "⚔️", key: "ranksPvp" },
  pve: { icon: "🐻", key: "ranksPve" },
  resources: { icon: "⛏️", key: "ranksResources" },
  explosives: { icon: "💣", key: "ranksExplosives" },
  events: { icon: "🚁", key: "ranksEvents" },
  build: { icon: "🏗️", key: "ranksBuild" },
  server: { icon: "📊", key: "ranksServer" },
};

function figure(field: RankField | undefined, value: number, words: Words): string {
  if (field === "TimePlayed") return formatDuration(value * SECOND, 2, words);
  if (field === "KDR" || field === "SDR") return value.toFixed(2);
  const count = Math.round(value).toLocaleString("en-US");
  return field?.endsWith("Distance") ? words("ranksMetres", { count }) : count;
}

function leaderLine({ player, score }: Leader, orderBy: readonly RankField[], words: Words): string {
  return `${playerName(player.name)} · **${figure(orderBy.length === 1 ? orderBy[0] : undefined, score, words)}**`;
}

export function categoryEmbed(
  { server, config, words }: { server: GameServer; config: PlayerRanksConfig; words: Words },
  category: RankCategory,
  rankings: Rankings,
): Embed {
  const { fields, orderBy, color, image } = config[category];
  const { icon, key } = CATEGORY_LABELS[category];
  const leaders = rankings.leadersOf(category);
  const label = (field: RankField): string => words(`ranksField${field}`);
  const connect = connectLine(server, words);
  const frame = {
    author: { name: truncate(server.name, 80) },
    color,
    image: image === undefined ? undefined : { url: image },
    footer: connect === undefined ? undefined : { text: connect },
  };
  const measure = orderBy.map(label).join(" + ");
  if (category === "server") {
    const facts = [
      [words("ranksOnline"), server.game.lastInfo?.players?.toLocaleString("en-US")],
      [words("ranksPlayers"), rankings.players.toLocaleString("en-US")],
      [`${words("ranksLeader")} · ${measure}`, leaders[0] && leaderLine(leaders[0], orderBy, words)],
      ...fields.map((field) => [label(field), figure(field, rankings.totals.get(field) ?? 0, words)]),
    ];
    const known = facts.flatMap(([name, value]) => (name && value ? [{ name, value, inline: true }] : []));
    return { ...frame, title: `${icon} ${words(key)}`, fields: known };
  }
  const others = fields.filter((field) => orderBy.length > 1 || field !== orderBy[0]);
  const lines = leaders.map((leader) => {
    const rank = leaders.findIndex(({ score }) => score === leader.score) + 1;
    const details = others.map(
      (field) => `${label(field)} ${figure(field, scoreOf(leader.player, [field]), words)}`,
    );
    return `${rankMark(rank)} ${leaderLine(leader, orderBy, words)}${others.length > 0 ? `\n-# ${details.join(" · ")}` : ""}`;
  });
  return {
    ...frame,
    title: `${icon} ${words(key)} · ${measure}`,
    description: lines.join("\n") || words("leaderboardEmpty"),
  };
}
