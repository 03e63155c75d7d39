import { Refusal } from "../../core/refusal.ts";
import { defaultOf, parseInput } from "./input.ts";
import { holdsValue, type ListEntry } from "./model.ts";
import { gone } from "./navigator.ts";
import type { Change, Edit } from "./store.ts";
import { itemOf, type Node } from "./tree.ts";

export type Intent =
  | { readonly kind: "set"; readonly text: string }
  /** Without a text, the item's default is added. */
  | { readonly kind: "add"; readonly text?: string | undefined }
  | { readonly kind: "reset" | "press" | "remove" | "duplicate" | "up" | "down" };

function added(list: ListEntry, size: number, text: string | undefined, language: string): Edit {
  const item = itemOf(list, size);
  if (text !== undefined) return { kind: "add", value: parseInput(item, text, language) };
  // Nothing says what a new item of a mirrored list should hold, except the items that are there.
  if (size > 0 && typeof list.item === "function" && item.default === undefined)
    return { kind: "duplicate", index: size - 1 };
  return { kind: "add", value: defaultOf(item) };
}

function changeTo({ entry, bound, secret }: Node, edit: Edit): Change {
  if (!bound || !holdsValue(entry)) throw gone();
  return { ...bound.place, edit, entry: { ...entry, secret } };
}

/** The change to a store that an intent comes to. Input that does not fit the entry is refused. */
export function changeFor(node: Node, intent: Intent, language: string): Change {
  const { entry, item, value } = node;
  if (!holdsValue(entry) || intent.kind === "press") throw gone();
  if (intent.kind === "set")
    return changeTo(node, { kind: "set", value: parseInput(entry, intent.text, language) });
  if (intent.kind === "reset") return changeTo(node, { kind: "reset", value: defaultOf(entry) });
  if (intent.kind === "add") {
    if (entry.type !== "list") throw gone();
    if (!Array.isArray(value))
      throw new Refusal("conflict", "What is stored here is not a list, so it was left alone.");
    return changeTo(node, added(entry, value.length, intent.text, language));
  }
  if (!item) throw gone();
  const { list, index } = item;
  if (intent.kind === "remove" || intent.kind === "duplicate")
    return changeTo(list, { kind: intent.kind, index });
  return changeTo(list, { kind: "move", index, to: index + (intent.kind === "up" ? -1 : 1) });
}
