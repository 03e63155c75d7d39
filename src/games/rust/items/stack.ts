import { english } from "../../../messages/words.ts";

/** What the game knows about an item besides its kind. A console command cannot set these, but queries read them. */
export interface Traits {
  readonly itemId?: number | undefined;
  readonly blueprintId?: number | undefined;
  /** A name of its own, in place of the usual one. */
  readonly displayName?: string | undefined;
  readonly dataInt?: number | undefined;
  readonly flags?: number | undefined;
  /** Both from 0 to 1, and only for items that wear out. */
  readonly condition?: number | undefined;
  readonly maxCondition?: number | undefined;
  /** Whether the top item holds others, as a gun holds its scope. */
  readonly hasContents?: boolean | undefined;
}

export interface Stack extends Traits {
  readonly shortName: string;
  readonly amount: number;
  /** A Workshop id, which can be too large for a number. Without it, the item has its usual look. */
  readonly skinId?: string | undefined;
}

export const MOST_ITEMS = 1_000_000;

/** A few short names hold a space, such as "mini fridge". */
export const SHORT_NAME: RegExp = /^[a-z0-9_][a-z0-9._ -]{0,79}$/;

export function isSkinId(text: string): boolean {
  return /^(0|[1-9]\d{0,19})$/.test(text) && BigInt(text) < 2n ** 64n;
}

export function isSound({ shortName, amount, skinId = "0" }: Stack): boolean {
  const countable = Number.isInteger(amount) && amount >= 1 && amount <= MOST_ITEMS;
  return countable && SHORT_NAME.test(shortName) && isSkinId(skinId);
}

export const STACK_RULE: string = `must be a short name, then an amount from 1 to ${MOST_ITEMS} and a skin id if wanted, such as "scrap 100"`;

/** `scrap`, `scrap 100` or `rifle.ak 1 809190373`: what `inventory.giveto` takes after the player. */
export function parseStack(text: string): Stack | undefined {
  const words = text.trim().toLowerCase().split(/\s+/);
  const firstNumber = words.findIndex((word, index) => index > 0 && /^[-+\d]/.test(word));
  const [amount = "1", skinId, ...extra] = firstNumber < 0 ? [] : words.splice(firstNumber);
  const stack = { shortName: words.join(" "), amount: Number(amount), ...(skinId && { skinId }) };
  return extra.length === 0 && /^\d+$/.test(amount) && isSound(stack) ? stack : undefined;
}

export function listStacks(stacks: readonly Stack[], words = english): string {
  return stacks.map((stack) => describeStack(stack, words)).join(", ");
}

export function describeStack(
  { shortName, amount, skinId = "0", displayName }: Stack,
  words = english,
): string {
  const item = `${amount.toLocaleString("en-US")} × ${shortName}${displayName ? ` "${displayName}"` : ""}`;
  return skinId === "0" ? item : words("itemSkin", { item, skin: skinId });
}
