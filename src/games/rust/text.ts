import { singleLine } from "../../formats/text.ts";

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
