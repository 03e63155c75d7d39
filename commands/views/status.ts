import { inline, stamp } from "../../src/discord/markdown.ts";
import { COLORS, type Embed } from "../../src/discord/message.ts";
import { formatDuration } from "../../src/formats/duration.ts";
import { plural, truncate } from "../../src/formats/text.ts";
import type { ServerInfo } from "../../src/games/game.ts";
import type { FleetStatus, ServerStatus } from "../../src/services/servers/status.ts";

const STATES = {
  online: { mark: "🟢", words: "Online", color: COLORS.good },
  starting: { mark: "🟡", words: "Starting", color: COLORS.warning },
  offline: { mark: "🔴", words: "Offline", color: COLORS.bad },
  unreachable: { mark: "⚪", words: "Not answering", color: COLORS.muted },
} as const;

function population({ players, maxPlayers, queued, joining }: ServerInfo): string | undefined {
  if (players === undefined) return undefined;
  const waiting = [queued && `${queued} queued`, joining && `${joining} joining`].filter(Boolean);
  return [maxPlayers === undefined ? players : `${players}/${maxPlayers}`, ...waiting].join(", ");
}

function activity({ operation, restartingByItself }: ServerStatus): string | undefined {
  if (operation?.cancellable) return `${operation.title} ${stamp(operation.dueAt, "R")}`;
  if (operation) return `${operation.title} under way`;
  return restartingByItself ? "Counting down to a restart" : undefined;
}

export function serverEmbed(status: ServerStatus): Embed {
  const { server, info = {}, operation, nextRestart } = status;
  const { mark, words, color } = STATES[status.state];
  const doing = activity(status);
  const facts = {
    Players: population(info),
    Map: info.map && inline(info.map),
    Uptime: info.uptimeSeconds === undefined ? undefined : formatDuration(info.uptimeSeconds * 1000),
    "Frame rate": info.frameRate?.toFixed(0),
    Entities: info.entities?.toLocaleString("en-US"),
    Wiped: info.wipedAt && stamp(info.wipedAt, "R"),
    "Daily restart": nextRestart && stamp(nextRestart, "R"),
  };
  const reason = operation?.reason ? `: ${inline(operation.reason)}` : "";
  return {
    title: inline(server.name),
    description: `${mark} ${words}${doing ? `\n${doing}${reason}` : ""}`,
    color,
    fields: Object.entries(facts).flatMap(([name, value]) => (value ? [{ name, value, inline: true }] : [])),
  };
}

export function fleetEmbed({ page, online, players }: FleetStatus): Embed {
  const lines = page.items.map((status) => {
    const { mark, words } = STATES[status.state];
    const parts = [(status.info && population(status.info)) ?? words, activity(status)];
    return `${mark} **${inline(truncate(status.server.name, 50))}** · ${parts.filter(Boolean).join(" · ")}`;
  });
  return {
    title: `${online} of ${plural(page.total, "server")} online, ${plural(players, "player")}`,
    description: lines.join("\n"),
    color: online === page.total ? COLORS.good : COLORS.warning,
  };
}
