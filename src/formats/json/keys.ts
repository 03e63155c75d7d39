import { Refusal } from "../../core/refusal.ts";
import { suggest, truncate } from "../text.ts";
import type { JsonNode, JsonPath } from "./node.ts";

const BY_POSITION = /^#\d+(\.\d+)*$/;
const MOST_COMPARED = 2000;
const MOST_PLAIN_PARTS = 10;

export function dotted(path: JsonPath): string {
  return path.join(".");
}

function loosely(key: string): string {
  return key
    .normalize("NFC")
    .toLowerCase()
    .replace(/\s*\.\s*/g, ".")
    .trim();
}

/** The nodes that the whole of `typed` leads to, those with the longest first key first, or else the deepest. */
function search(
  node: JsonNode,
  typed: string,
  fold: (key: string) => string,
): { node: JsonNode; rest?: string } {
  const leads: { child: JsonNode; length: number }[] = [];
  for (const child of node.children()) {
    const key = fold(String(child.key));
    if (typed.startsWith(key) && (typed[key.length] ?? ".") === ".")
      leads.unshift({ child, length: key.length });
  }
  let deepest = { node, rest: typed };
  for (const { child, length } of leads.sort((a, b) => b.length - a.length)) {
    if (length === typed.length) return { node: child };
    const below = search(child, typed.slice(length + 1), fold);
    if (below.rest === undefined) return below;
    if (below.rest.length < deepest.rest.length) deepest = { node: below.node, rest: below.rest };
  }
  return deepest;
}

/** What `search` would find first, for a short path that is spelled exactly, without decoding every key. */
function plainly(node: JsonNode, typed: string): JsonNode | undefined {
  const parts = typed.split(".");
  for (let taken = parts.length > MOST_PLAIN_PARTS ? 0 : parts.length; taken > 0; taken -= 1) {
    const key = parts.slice(0, taken).join(".");
    const child = node.child(node.kind === "list" && String(Number(key)) === key ? Number(key) : key);
    if (child) return taken === parts.length ? child : plainly(child, parts.slice(taken).join("."));
  }
  return undefined;
}

function atPositions(root: JsonNode, typed: string): JsonNode | undefined {
  let node: JsonNode | undefined = root;
  for (const position of typed.slice(1).split(".").map(Number)) {
    const children: JsonNode[] = [...(node?.children() ?? [])];
    node = children[position];
  }
  return node;
}

/**
 * Follows a dotted path as far as it goes, and says what is left of it. A key that holds dots is matched as it
 * stands, and case counts only where it tells keys apart. `Items[0]` is `Items.0`. `#2.0` is the first member
 * of the third, for a path that is too long for a suggestion.
 */
export function follow(root: JsonNode, typed: string): { node: JsonNode; rest?: string } {
  const plain = plainly(root, typed);
  if (plain) return { node: plain };
  const exact = search(root, typed, (key) => key);
  if (exact.rest === undefined) return exact;
  const placed = BY_POSITION.test(typed) ? atPositions(root, typed) : undefined;
  if (placed) return { node: placed };
  const undone = (key: string): string => loosely(key.replace(/\[(\d+)\]/g, ".$1"));
  const loose = search(root, undone(typed).replace(/^\.(?=\d)/, ""), undone);
  return loose.rest === undefined || loose.node.path.length > exact.node.path.length ? loose : exact;
}

export function findKey(root: JsonNode, typed: string): JsonNode {
  const { node, rest } = follow(root, typed);
  if (rest === undefined) return node;
  const keys =
    node.size > MOST_COMPARED ? [] : Array.from(node.children(), ({ key }) => truncate(String(key), 100));
  const place = node.parent ? dotted(node.path) : "The file";
  const hint = keys.length > 0 ? ` ${suggest(truncate(rest, 100), keys)}` : "";
  throw new Refusal("not_found", `${place} has no key "${truncate(rest, 100)}".${hint}`);
}

function positionsOf({ parent, position }: JsonNode): number[] {
  return parent ? [...positionsOf(parent), position] : [];
}

/** What to type for a node, in at most `longest` characters. */
export function handleOf(root: JsonNode, node: JsonNode, longest: number): string {
  const key = dotted(node.path);
  const usable = key.length <= longest && key !== "" && key === key.trim();
  // Only a key with a dot in it can hide another, and looking costs a pass over a file that may be large.
  const hidden = usable && root.end < 1_000_000 && follow(root, key).node.start !== node.start;
  return usable && !hidden ? key : `#${positionsOf(node).join(".")}`;
}

/** Up to `most` nodes for what has been typed so far: the members of where it leads, then any that hold it. */
export function completeKey(root: JsonNode, typed: string, most: number): JsonNode[] {
  const { node, rest = "" } = typed === "" ? { node: root } : follow(root, typed);
  const found = new Map<number, JsonNode>(rest === "" && node.parent ? [[node.start, node]] : []);
  const gather = (nodes: Iterable<JsonNode>, wanted: string, budget: number): void => {
    let left = budget;
    for (const each of nodes) {
      if (found.size >= most || left-- === 0) return;
      if (String(each.key).toLowerCase().includes(wanted)) found.set(each.start, each);
    }
  };
  gather(node.children(), rest.toLowerCase(), Number.POSITIVE_INFINITY);
  gather(node.descendants(), rest.toLowerCase(), 20_000);
  return [...found.values()];
}
