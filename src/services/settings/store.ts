import { isObject } from "../../core/objects.ts";
import type { Guard } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import { phrase } from "../../messages/words.ts";
import type { ValueEntry } from "./model.ts";

export type KeyPath = readonly (string | number)[];

export type ListEdit<Item = unknown> =
  | { readonly kind: "add"; readonly value: Item }
  | { readonly kind: "remove" | "duplicate"; readonly index: number }
  | { readonly kind: "move"; readonly index: number; readonly to: number };

export type Edit =
  | { readonly kind: "set"; readonly value: unknown }
  | { readonly kind: "reset"; readonly value: unknown }
  | ListEdit;

/** Where a value is: under an entry's `key`, and from there along `inner` through lists and groups. */
export interface Place {
  readonly key: KeyPath;
  readonly inner: KeyPath;
  /** Stands for what is under `key` while nothing is. */
  readonly fallback: unknown;
}

export interface Change extends Place {
  readonly edit: Edit;
  readonly entry: ValueEntry;
}

/** A change that is shown before it is made. */
export interface Proposal {
  readonly diff: string;
  /** JSON, from which `write` knows what was shown. */
  readonly shown: unknown;
}

export interface Snapshot {
  readonly root: unknown;
  /** For a store in which a key may be a dotted path. */
  pathOf?(key: string): KeyPath;
  isSecret?(path: KeyPath): boolean;
}

/** The values behind one binding, for one viewer. */
export interface Store {
  /** What it takes to see its values and to change them, beyond the page's own permission. */
  readonly guards: { readonly view: Guard; readonly change: Guard };
  read(): Promise<Snapshot>;
  /** Files have this, since a change to one is previewed. */
  propose?(change: Change): Promise<Proposal>;
  /** Returns whatever the viewer should know beyond that it is saved. */
  write(change: Change, shown: unknown): Promise<string | undefined>;
}

/** As `JSON.stringify`, and a bigint keeps its digits. */
export function toJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(toJson).join(", ")}]`;
  if (!isObject(value)) return typeof value === "bigint" ? String(value) : JSON.stringify(value ?? null);
  const members = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${toJson(item)}`);
  return `{${members.join(", ")}}`;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>((value, key) => {
    if (Array.isArray(value)) return typeof key === "number" ? value[key] : undefined;
    return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  }, root);
}

export function editedList<Item>(items: readonly Item[], edit: ListEdit<Item>): Item[] {
  if (edit.kind === "add") return [...items, edit.value];
  const item = items[edit.index];
  if (item === undefined) throw new Refusal("conflict", phrase("settingsItemGone"));
  if (edit.kind === "duplicate") return items.toSpliced(edit.index, 0, item);
  const others = items.toSpliced(edit.index, 1);
  return edit.kind === "move" ? others.toSpliced(Math.max(0, edit.to), 0, item) : others;
}

/** A copy of `value` with the edit made at `path`. */
export function edited(value: unknown, [key, ...rest]: KeyPath, edit: Edit): unknown {
  const items = Array.isArray(value) ? value : [];
  if (key === undefined)
    return edit.kind === "set" || edit.kind === "reset" ? edit.value : editedList(items, edit);
  const inner = edited(valueAt(value, [key]), rest, edit);
  if (typeof key === "string") return { ...(isObject(value) ? value : {}), [key]: inner };
  if (key >= items.length) throw new Refusal("conflict", phrase("settingsItemGone"));
  return items.with(key, inner);
}
