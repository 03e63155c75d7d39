import { Refusal } from "../../../core/refusal.ts";
import { suggest, truncate } from "../../../formats/text.ts";
import type { MessageKey } from "../../../messages/catalogue.ts";
import { phrase } from "../../../messages/words.ts";
import { isSkinId, type Stack } from "./stack.ts";

/** Item Retriever's nine fields, and the short name that the console knows items by. Every one given must hold. */
export interface ItemQuery {
  readonly shortName?: string | undefined;
  readonly itemId?: number | undefined;
  readonly skinId?: string | undefined;
  readonly blueprintId?: number | undefined;
  readonly dataInt?: number | undefined;
  readonly displayName?: string | undefined;
  readonly flagsContain?: number | undefined;
  readonly flagsEqual?: number | undefined;
  /** Counts only beside `shortName` or `itemId`, and for an item that wears out. */
  readonly minCondition?: number | undefined;
  readonly requireEmpty?: boolean | undefined;
}

/** How many of a stack's items the query matches. */
export function matchedAmount(query: ItemQuery, stack: Stack): number {
  const equal = <Value>(wanted: Value | undefined, actual: Value | undefined): boolean =>
    wanted === undefined || wanted === actual;
  const { flagsContain = 0, minCondition = 0 } = query;
  const { flags = 0, condition, maxCondition = 1 } = stack;
  const namesItem = query.shortName !== undefined || query.itemId !== undefined;
  const matches =
    equal(query.shortName, stack.shortName) &&
    equal(query.itemId, stack.itemId) &&
    equal(query.skinId, stack.skinId ?? "0") &&
    equal(query.blueprintId, stack.blueprintId ?? 0) &&
    equal(query.dataInt, stack.dataInt ?? 0) &&
    equal(query.displayName?.toLowerCase() || undefined, stack.displayName?.toLowerCase()) &&
    equal(query.flagsEqual, flags) &&
    (flags & flagsContain) === flagsContain &&
    (!namesItem || condition === undefined || Math.min(condition, maxCondition) >= minCondition);
  if (!matches) return 0;
  return query.requireEmpty && stack.hasContents ? stack.amount - 1 : stack.amount;
}

type Reader<Value> = readonly [kind: MessageKey, read: (text: string) => Value | undefined];

const WHOLE: Reader<number> = [
  "queryWhole",
  (text) => (/^-?\d{1,10}$/.test(text) && Number(text) === (Number(text) | 0) ? Number(text) : undefined),
];

const READERS: { readonly [Field in keyof Required<ItemQuery>]: Reader<ItemQuery[Field]> } = {
  shortName: ["queryText", (text) => text.toLowerCase()],
  itemId: WHOLE,
  skinId: ["querySkin", (text) => (isSkinId(text) ? text : undefined)],
  blueprintId: WHOLE,
  dataInt: WHOLE,
  displayName: ["queryText", (text) => text],
  flagsContain: WHOLE,
  flagsEqual: WHOLE,
  minCondition: ["queryFraction", (text) => (/^(0?\.\d+|0|1(\.0+)?)$/.test(text) ? Number(text) : undefined)],
  requireEmpty: ["queryFlag", (text) => (/^(true|false)$/i.test(text) ? /true/i.test(text) : undefined)],
};

/** Reads `SkinId=0 DisplayName="Epic Scrap"`. A field that is ignored would widen a take, so a bad one is refused. */
export function parseItemQuery(text: string): ItemQuery {
  const fields = Array.from(
    text.matchAll(/([^\s=]+)(?:=(?:"([^"]*)"|(\S*)))?/g),
    ([, key = "", quoted, bare]) => {
      const [field, reader] =
        Object.entries(READERS).find(([name]) => name.toLowerCase() === key.toLowerCase()) ?? [];
      const typed = truncate(key, 40);
      if (!field || !reader)
        throw new Refusal(
          "invalid_input",
          phrase("queryUnknownField", {
            name: typed,
            hint: (words) => suggest(typed, Object.keys(READERS), words),
          }),
        );
      const [kind, read] = reader;
      const given = quoted ?? bare;
      const value = given ? read(given) : undefined;
      if (value === undefined)
        throw new Refusal("invalid_input", phrase("queryBadValue", { name: typed, kind: phrase(kind) }));
      return [field, value];
    },
  );
  if (fields.length === 0 && text.trim() !== "") throw new Refusal("invalid_input", phrase("queryEmpty"));
  return Object.fromEntries(fields);
}
