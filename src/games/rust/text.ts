import { SECOND } from "../../core/clock.ts";
import { singleLine } from "../../formats/text.ts";
import { type Ban, checkedId } from "../game.ts";

export const STEAM_ID = /^\d{17}$/;

/**
 * Exactly one argument, now and when the game reads it back from a config file at its next boot. The game has no
 * way to escape a backslash, which would swallow the closing quote, and it turns `&qute;` into a quote.
 */
export function quoteRust(text: string): string {
  const safe = singleLine(text.replace(/"|&qute;/g, "'").replaceAll("\\", "/"));
  return `"${safe || "-"}"`;
}

/** Breaks up rich-text tags the way that the game does for players' chat. */
export function plainRust(text: string): string {
  return singleLine(text)
    .replace(/<(?!\u200B)/g, "<\u200B")
    .replace(/(?<!\u200B)>/g, "\u200B>");
}

/** A ban with exactly this reason is never written to disk. */
export const ANTI_CHEAT = "EAC";

/** For the console and for bans.cfg. The end is given as a Unix time: the game reads any smaller number as hours. */
export function banCommand({ player, reason, until }: Ban): string {
  const why = quoteRust(reason).replace(`"${ANTI_CHEAT}"`, `"${ANTI_CHEAT} ban"`);
  const expiry = until ? Math.ceil(until.getTime() / SECOND) : -1;
  return `banid ${checkedId(player.id, STEAM_ID)} ${quoteRust(player.name)} ${why} ${expiry}`;
}
