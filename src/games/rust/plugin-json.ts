import type { JsonNode } from "../../formats/json/node.ts";
import type { Position } from "./world/position.ts";

/** The first of these members that is there and not null. As in plugins' own reader, a key's case does not count. */
export function memberOf(node: JsonNode | undefined, ...keys: string[]): JsonNode | undefined {
  const members = membersOf(node, "object").toReversed();
  return keys
    .map((key) => members.find((member) => String(member.key).toLowerCase() === key.toLowerCase()))
    .find((member) => member && member.kind !== "null");
}

/** Nothing, unless the node is of that kind. */
export function membersOf(node: JsonNode | undefined, kind: "object" | "list"): JsonNode[] {
  return node?.kind === kind ? [...node.children()] : [];
}

/** Plugins also take a number or a truth value that is in quotes. */
export function numberIn(node: JsonNode | undefined): number | undefined {
  const value = Number(node?.text.trim() || Number.NaN);
  return Number.isFinite(value) ? value : undefined;
}

export function flagIn(node: JsonNode | undefined): boolean | undefined {
  const text = node?.text.toLowerCase();
  return text === "true" || text === "false" ? text === "true" : undefined;
}

/** An axis that is left out is 0. */
export function positionIn(node: JsonNode | undefined): Position {
  const axis = (name: string): number => numberIn(memberOf(node, name)) ?? 0;
  return { x: axis("x"), y: axis("y"), z: axis("z") };
}
