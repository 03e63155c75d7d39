import { z } from "zod";
import { Refusal } from "../../../core/refusal.ts";
import { JsonDocument } from "../../../formats/json/document.ts";
import { singleLine, storable, truncate } from "../../../formats/text.ts";
import { SHORT_NAME } from "./stack.ts";

export interface ListedItem {
  readonly shortName: string;
  readonly itemId: number | null;
  /** In English, as the game prints it. */
  readonly name: string | null;
}

const MOST_LISTED = 10_000;
const FORMS =
  'It must be a JSON list such as [{"shortname": "wood", "name": "Wood", "id": -151838493}], or such entries under their ids.';

const entry = z.record(z.string(), z.unknown());
const entries = z.union([z.array(entry), z.record(z.string(), entry)]);
const itemList = z.union([z.object({ items: entries }).transform(({ items }) => items), entries]);

function itemOf(key: string | undefined, fields: Record<string, unknown>, place: string): ListedItem {
  const field = (pattern: RegExp): unknown =>
    Object.entries(fields).find(([name]) => pattern.test(name))?.[1];
  const [short, name] = [field(/^short_?name$/i), field(/^(display_?)?name$/i)];
  const shortName = typeof short === "string" ? short.trim().toLowerCase() : "";
  if (!SHORT_NAME.test(shortName)) throw new Refusal("invalid_input", `${place} has no usable "shortname".`);
  const id = field(/^(item_?)?id$/i) ?? (key && /^-?\d+$/.test(key) ? key : undefined);
  const itemId = id === undefined ? null : Number(id);
  if (itemId !== null && (id === "" || itemId !== (itemId | 0)))
    throw new Refusal("invalid_input", `${place} has an id that is not a 32-bit whole number.`);
  return {
    shortName,
    itemId,
    name: (typeof name === "string" && storable(truncate(singleLine(name), 100))) || null,
  };
}

/** Reads the item lists that circulate: an array of items, or an object of them by id. */
export function parseItemList(content: Buffer | string, file: string): ListedItem[] {
  const { data } = itemList.safeParse(JsonDocument.parse(content, file).root.value);
  const listed = Object.entries(data ?? []);
  if (listed.length === 0) throw new Refusal("invalid_input", `${file} lists no items. ${FORMS}`);
  if (listed.length > MOST_LISTED)
    throw new Refusal("invalid_input", `${file} lists more than the limit of ${MOST_LISTED} items.`);
  const items = listed.map(([key, fields], index) =>
    itemOf(Array.isArray(data) ? undefined : key, fields, `${file}: item ${index + 1}`),
  );
  return [...new Map(items.map((item) => [item.shortName, item])).values()];
}
