import { Refusal } from "../../core/refusal.ts";
import { type JsonDocument, parseValue, type Splice } from "./document.ts";
import { dotted } from "./keys.ts";
import type { JsonNode, JsonPath } from "./node.ts";

interface Layout {
  readonly lineEnd: string;
  readonly step: string;
}

const SAMPLE = 4096;

/** Undefined for a file that is written on one line. An empty one is laid out as plugins would do it. */
function layoutOf(node: JsonNode): Layout | undefined {
  if (node.parent) return layoutOf(node.parent);
  const sample = node.bytes.toString("latin1", node.start, Math.min(node.end, node.start + SAMPLE));
  const [, lineEnd, step = ""] = /(\r?\n)([ \t]*)(?=[^\s\]}])/.exec(sample) ?? [];
  if (lineEnd) return { lineEnd, step };
  return node.size === 0 ? { lineEnd: node.bytes.includes("\r\n") ? "\r\n" : "\n", step: "  " } : undefined;
}

function indentAt({ bytes }: JsonNode, offset: number): string {
  const lineStart = bytes.lastIndexOf("\n", offset) + 1;
  return /^[ \t]*/.exec(bytes.toString("latin1", lineStart, Math.min(offset, lineStart + SAMPLE)))?.[0] ?? "";
}

function labelled(key: string | number | undefined, json: string): string {
  return typeof key === "string" ? `${JSON.stringify(key)}: ${json}` : json;
}

function laidOut(value: JsonNode, layout: Layout | undefined, indent: string): string {
  if (!layout || value.size === 0) return value.compact;
  const inner = indent + layout.step;
  const members = Array.from(
    value.children(),
    (child) => layout.lineEnd + inner + labelled(child.key, laidOut(child, layout, inner)),
  );
  const body = members.join(",") + layout.lineEnd + indent;
  return value.kind === "object" ? `{${body}}` : `[${body}]`;
}

function isOnOneLine({ bytes, start, end, size }: JsonNode): boolean {
  return size > 0 && !bytes.subarray(start, end).includes("\n");
}

/** A list or an object that comes on one line is laid out like the rest of the file. */
export function replacing(node: JsonNode, json: string): Splice {
  const value = parseValue(json);
  const asGiven = json.includes("\n") || isOnOneLine(node);
  const text = asGiven ? value.raw : laidOut(value, layoutOf(node), indentAt(node, node.start));
  return { start: node.start, end: node.end, text };
}

/** Adds members at the end of an object or, without keys, of a list. */
export function appending(
  container: JsonNode,
  members: readonly { readonly key?: string | undefined; readonly json: string }[],
): Splice {
  let last: JsonNode | undefined;
  for (const child of container.children()) last = child;
  const layout = isOnOneLine(container) ? undefined : layoutOf(container);
  const outer = indentAt(container, container.start);
  const indent = last ? indentAt(last, last.memberStart) : outer + (layout?.step ?? "");
  const gap = layout ? layout.lineEnd + indent : "";
  const texts = members.map(
    ({ key, json }) => gap + labelled(key, laidOut(parseValue(json), layout, indent)),
  );
  if (last) return { start: last.end, end: last.end, text: texts.map((text) => `,${text}`).join("") };
  const [start, end] = [container.start + 1, container.end - 1];
  const closing = layout && start === end && texts.length > 0 ? layout.lineEnd + outer : "";
  return { start, end: start, text: texts.join(",") + closing };
}

/** Takes a member out together with its comma. */
export function removing(node: JsonNode): Splice {
  const { parent = node, position } = node;
  const siblings = [...parent.children()];
  const [before, after] = [siblings[position - 1], siblings[position + 1]];
  if (after) return { start: node.memberStart, end: after.memberStart, text: "" };
  if (before) return { start: before.end, end: node.end, text: "" };
  return { start: parent.start + 1, end: parent.end - 1, text: "" };
}

function nested(path: JsonPath, json: string): string {
  return path.reduceRight<string>(
    (inner, key) => (typeof key === "string" ? `{${labelled(key, inner)}}` : `[${inner}]`),
    json,
  );
}

function setting(node: JsonNode, path: JsonPath, json: string): Splice {
  const [key, ...rest] = path;
  if (key === undefined) return replacing(node, json);
  const child = node.child(key);
  if (child) return setting(child, rest, json);
  if (node.kind === "object" && typeof key === "string")
    return appending(node, [{ key, json: nested(rest, json) }]);
  if (node.kind === "list" && key === node.size) return appending(node, [{ json: nested(rest, json) }]);
  throw new Refusal("invalid_input", `There is no place for ${dotted([...node.path, key])} in the file.`);
}

/** The file with one value replaced, added with whatever leads to it or, without `json`, removed. */
export function withValue(document: JsonDocument, path: JsonPath, json: string | undefined): Buffer {
  if (json !== undefined) return document.with([setting(document.root, path, json)]);
  const node = document.root.at(path);
  return document.with(node ? [removing(node)] : []);
}
