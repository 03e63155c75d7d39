import { buttonRows } from "../../discord/components.ts";
import { inline } from "../../discord/markdown.ts";
import { button, COLORS, type Message } from "../../discord/message.ts";
import { listSome, truncate } from "../../formats/text.ts";
import type { Listing } from "../../sources/plugins/listing.ts";
import { isAutomatic, type Update } from "./update-check.ts";

export const UPDATE_PLUGIN = "plugins.update";
export const UPDATES_ON_A_CARD = 8;

/** What Discord leaves of a custom id once the action's name is in it. */
const LONGEST_VALUE = 99 - UPDATE_PLUGIN.length;

export function linkTo({ marketplace, page }: Listing): string {
  const target = page?.replace(/[()]/g, (bracket) => (bracket === "(" ? "%28" : "%29"));
  return target && target.length < 150 ? `[${inline(marketplace)}](${target})` : inline(marketplace);
}

function lineOf(update: Update): string {
  const { plugin, listing, certain, behind } = update;
  const places = behind.map(({ server, version }) => `${inline(truncate(server.name, 24))} ${version}`);
  const caveat = certain
    ? " Fetch it there, and upload it."
    : ` It is by ${inline(truncate(listing.author, 30)) || "nobody"} there, so it may be another plugin.`;
  const head = `**${inline(plugin)}** ${inline(listing.version)} is on ${linkTo(listing)}.`;
  return `${head} Now: ${listSome(places, 3)}.${isAutomatic(update) ? "" : caveat}`;
}

/** A button reaches every server that needs the release, or only `scope`. */
export function updateCard(title: string, updates: readonly Update[], scope = ""): Message {
  const values = new Set(updates.filter(isAutomatic).map(({ plugin }) => plugin));
  const buttons = [...values]
    .filter((plugin) => `${plugin}:${scope}`.length <= LONGEST_VALUE)
    .map((plugin) => button(UPDATE_PLUGIN, `${plugin}:${scope}`, `Update ${plugin}`, "primary"));
  const color = updates.length > 0 ? COLORS.warning : COLORS.good;
  return {
    embeds: [{ title, description: updates.map(lineOf).join("\n"), color }],
    components: buttonRows(buttons),
  };
}
