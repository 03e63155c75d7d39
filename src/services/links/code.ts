import { randomInt } from "node:crypto";

/** Without the characters that are taken for one another. */
const LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ";
const DIGITS = "23456789";
/** No word has this shape, so a code is recognised in chat without a prefix that could be forgotten. */
const SHAPE = "A9AA-9A9A";
const IN_TEXT = /([a-z]\d[a-z]{2})[- ]?(\d[a-z]\d[a-z])/i;
const EVERY_IN_TEXT = new RegExp(IN_TEXT, "gi");
const MASK = "[code]";

export function newLinkCode(): string {
  const anyOf = (characters: string): string => characters.charAt(randomInt(characters.length));
  return SHAPE.replace(/[A9]/g, (kind) => anyOf(kind === "A" ? LETTERS : DIGITS));
}

/** The rest of the line is kept, or anyone could hide what they say from staff by adding a made-up code. */
export function withoutLinkCodes(text: string): string {
  const masked = text.replace(EVERY_IN_TEXT, MASK);
  return masked.trim() === MASK ? "" : masked;
}

export function linkCodeIn(text: string): string | undefined {
  const match = IN_TEXT.exec(text);
  return match ? `${match[1]}-${match[2]}`.toUpperCase() : undefined;
}
