import type { Page } from "../../src/core/page.ts";
import { code, inline, stamp } from "../../src/discord/markdown.ts";
import { COLORS, type Embed, type Message } from "../../src/discord/message.ts";
import { plural, truncate } from "../../src/formats/text.ts";
import type { Planned, Shown } from "../../src/services/announcements/register.ts";

export function whereTo({
  announcement: { channelId, inGame, roleId, server: id },
  server,
}: Planned): string {
  const name = id === null ? "all servers" : inline(truncate(server?.name ?? id, 50));
  const ping = roleId === null ? "" : ` (pinging <@&${roleId}>)`;
  return [channelId && `<#${channelId}>${ping}`, inGame && `the chat of ${name}`]
    .filter(Boolean)
    .join(" and ");
}

export function nextRuns({ announcement, runs, relative }: Planned, most = runs.length): string {
  if (announcement.paused) return "Paused";
  const lines = runs.slice(0, most).map((at) => `${stamp(at, "F")} (${stamp(at, "R")})`);
  return lines.join("\n") || (relative ? "None is planned yet" : "No more runs");
}

/** The settings, and under them the next message as members will see it. */
export function announcementView(shown: Shown, news = ""): Message {
  const { id, when, timezone, messages, sent } = shown.announcement;
  const room = Math.floor(1000 / messages.length) - 8;
  const rotation = messages.map((text, index) => {
    const line = `${index + 1}. ${truncate(inline(text), Math.min(room, 90))}`;
    return index === sent % messages.length ? `${line} ◀` : line;
  });
  const settings: Embed = {
    title: `Announcement ${id} ${news}`.trim(),
    color: shown.announcement.paused ? COLORS.muted : COLORS.good,
    fields: [
      { name: "When", value: `${code(when)} (${inline(timezone)})`, inline: true },
      { name: "Where", value: whereTo(shown), inline: true },
      { name: "Next runs", value: nextRuns(shown) },
      ...(messages.length > 1 ? [{ name: "In turn", value: rotation.join("\n") }] : []),
    ],
  };
  const { content, embeds = [{ description: content }] } = shown.preview;
  return { embeds: [settings, ...embeds.map((embed) => ({ ...embed, footer: { text: "Preview" } }))] };
}

export function announcementList({ items, total }: Page<Planned>): Embed {
  return {
    title: plural(total, "announcement"),
    description: total === 0 ? "There are none. /announce create makes one." : undefined,
    color: COLORS.neutral,
    fields: items.map((planned) => {
      const { id, when, title, messages } = planned.announcement;
      const more = messages.length > 1 ? ` (and ${messages.length - 1} more)` : "";
      return {
        name: `${id} · ${inline(truncate(title ?? messages[0] ?? "", 80))}${more}`,
        value: `${code(when)} to ${whereTo(planned)}\n${nextRuns(planned, 1)}`,
      };
    }),
  };
}
