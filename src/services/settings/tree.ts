import type { Guard } from "../../core/permissions.ts";
import { digestOf } from "../../formats/digest.ts";
import { defaultOf } from "./input.ts";
import {
  type Binding,
  type Entry,
  holds,
  holdsValue,
  type ListEntry,
  type Section,
  type SettingsPage,
  type ValueEntry,
  type Viewer,
} from "./model.ts";
import { type KeyPath, type Place, type Snapshot, type Store, toJson, valueAt } from "./store.ts";
import type { Stores } from "./stores.ts";

/** An entry as one viewer finds it now. */
export interface Node {
  /** Short, and the same each time. */
  readonly id: string;
  readonly entry: Entry;
  readonly value?: unknown;
  readonly secret?: boolean;
  readonly bound?: { readonly store: Store; readonly snapshot: Snapshot; readonly place: Place };
  /** Set for an item of a list. */
  readonly item?: { readonly list: Node; readonly index: number };
}

export interface Part {
  readonly id: string;
  readonly section: Omit<Section, "entries">;
  readonly nodes: readonly Node[];
}

function keyOf({ id, key = id }: ValueEntry, snapshot?: Snapshot): KeyPath {
  return typeof key === "string" ? (snapshot?.pathOf?.(key) ?? [key]) : key;
}

function boundNode(id: string, entry: ValueEntry, bound: NonNullable<Node["bound"]>, hidden = false): Node {
  const { key, inner, fallback } = bound.place;
  const top = valueAt(bound.snapshot.root, key);
  const found = valueAt(top === undefined ? fallback : top, inner);
  const value = found === undefined ? defaultOf(entry) : found;
  const secret = hidden || entry.secret === true || bound.snapshot.isSecret?.([...key, ...inner]) === true;
  // A choice is matched in any case, as mods do it.
  const chosen =
    entry.type === "choice" && !entry.options.some((option) => option.value === value)
      ? entry.options.find((option) => option.value.toLowerCase() === String(value).toLowerCase())?.value
      : undefined;
  return { id, entry, value: chosen ?? value, secret, bound };
}

function below({ bound, secret }: Node, id: string, entry: ValueEntry, path: KeyPath): Node {
  if (!bound) return { id, entry };
  const place = { ...bound.place, inner: [...bound.place.inner, ...path] };
  return boundNode(id, entry, { ...bound, place }, secret);
}

export function itemOf({ item }: ListEntry, index: number): ValueEntry {
  return typeof item === "function" ? item(index) : item;
}

export function valuesOf(nodes: readonly Node[]): Record<string, unknown> {
  return Object.fromEntries(nodes.flatMap(({ entry, value, bound }) => (bound ? [[entry.id, value]] : [])));
}

export function visible(parts: readonly Part[]): Part[] {
  const values = valuesOf(parts.flatMap(({ nodes }) => nodes));
  return parts
    .filter(({ section }) => holds(() => section.visibleWhen?.(values)))
    .map((part) => ({
      ...part,
      nodes: part.nodes.filter(({ entry }) => holds(() => entry.visibleWhen?.(values))),
    }))
    .filter(({ nodes }) => nodes.length > 0);
}

/** The items of a list, or the entries of a group. */
export function childrenOf(parent: Node): Node[] {
  const { entry, value } = parent;
  if (entry.type === "group") {
    return entry.entries.map((child) => {
      const id = digestOf(child.id);
      return holdsValue(child) ? below(parent, id, child, keyOf(child)) : { id, entry: child };
    });
  }
  if (entry.type !== "list" || !Array.isArray(value)) return [];
  return value.map((_, index) => ({
    ...below(parent, String(index), itemOf(entry, index), [index]),
    item: { list: parent, index },
  }));
}

/** Positions in a list mean something only for as long as this stays the same. */
export function fingerprintOf({ bound }: Node): string | undefined {
  const position = bound?.place.inner.findIndex((key) => typeof key === "number") ?? -1;
  if (!bound || position < 0) return undefined;
  const { key, inner, fallback } = bound.place;
  return digestOf(toJson(valueAt(valueAt(bound.snapshot.root, key) ?? fallback, inner.slice(0, position))));
}

/** A page's entries with their values, without those that `may` keeps from the viewer. Each store is read once. */
export async function readPage(
  page: SettingsPage,
  viewer: Viewer,
  stores: Stores,
  may: (guard: Guard) => boolean,
): Promise<Part[]> {
  const reads = new Map<string, Promise<Snapshot>>();
  const nodeOf = async (id: string, entry: Entry): Promise<Node[]> => {
    if (!holdsValue(entry)) return [{ id, entry }];
    const binding: Binding = entry.binding ?? page.binding ?? "global";
    const store = stores.of(page, binding, viewer);
    if (!may(store.guards.view)) return [];
    const reading = reads.get(toJson(binding)) ?? store.read();
    reads.set(toJson(binding), reading);
    const snapshot = await reading;
    const key = keyOf(entry, snapshot);
    const place = { key: snapshot.pathOf ? key : [key.join(".")], inner: [], fallback: defaultOf(entry) };
    return [boundNode(id, entry, { store, snapshot, place })];
  };
  const sections = typeof page.sections === "function" ? await page.sections(viewer) : page.sections;
  return Promise.all(
    sections.map(async (section) => {
      const nodes = section.entries.map((entry) => nodeOf(digestOf(`${section.id}/${entry.id}`), entry));
      return { id: digestOf(section.id), section, nodes: (await Promise.all(nodes)).flat() };
    }),
  );
}
