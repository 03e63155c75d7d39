import { inline, stamp } from "../../src/discord/markdown.ts";
import { COLORS, type Embed } from "../../src/discord/message.ts";
import { formatDuration } from "../../src/formats/duration.ts";
import { truncate } from "../../src/formats/text.ts";
import type { FleetStatus, ServerStatus } from "../../src/services/servers/status.ts";
import {
  activity,
  factFields,
  headline,
  playerCount,
  population,
  STATES,
} from "../../src/services/servers/status-words.ts";

export function serverEmbed(status: ServerStatus): Embed {
  const { server, info = {}, nextRestart, words } = status;
  return {
    title: inline(server.name),
    description: headline(status),
    color: STATES[status.state].color,
    fields: factFields(status, [
      ["statusPlayers", population(status)],
      ["statusMap", info.map && inline(info.map)],
      [
        "statusUptime",
        info.uptimeSeconds === undefined ? undefined : formatDuration(info.uptimeSeconds * 1000, 2, words),
      ],
      ["statusFrameRate", info.frameRate?.toFixed(0)],
      ["statusEntities", info.entities?.toLocaleString("en-US")],
      ["statusWiped", info.wipedAt && stamp(info.wipedAt, "R")],
      ["statusDailyRestart", nextRestart && stamp(nextRestart, "R")],
    ]),
  };
}

export function fleetEmbed({ page, online, players, words }: FleetStatus): Embed {
  const lines = page.items.map((status) => {
    const { mark, key } = STATES[status.state];
    const parts = [population(status) ?? words(key), activity({ ...status, words })];
    return `${mark} **${inline(truncate(status.server.name, 50))}** · ${parts.filter(Boolean).join(" · ")}`;
  });
  return {
    title: words("statusFleet", { online, servers: page.total, players: playerCount(players, words) }),
    description: lines.join("\n"),
    color: online === page.total ? COLORS.good : COLORS.warning,
  };
}
