import type { JsonNode, JsonPath } from "./node.ts";

/** A value that was added, dropped or changed. */
export interface Difference {
  readonly path: JsonPath;
  readonly before?: JsonNode | undefined;
  readonly after?: JsonNode | undefined;
}

function membersOf(node: JsonNode): Map<string | number, JsonNode> {
  return new Map(Array.from(node.children(), (child) => [child.key, child]));
}

function sameScalar(a: JsonNode, b: JsonNode): boolean {
  const [first, second] = [a.value, b.value];
  return first === second || Object.is(first, second);
}

/**
 * By meaning: order, layout and the spelling of numbers do not count. Lists of unequal length differ as wholes,
 * since nothing says which of their items belong together.
 */
export function* differences(
  before: JsonNode | undefined,
  after: JsonNode | undefined,
): Generator<Difference> {
  if (!before || !after) {
    const only = before ?? after;
    if (only) yield { path: only.path, before, after };
    return;
  }
  if (before.bytes.compare(after.bytes, after.start, after.end, before.start, before.end) === 0) return;
  const alike = before.kind === after.kind;
  if (alike && (before.kind === "object" || (before.kind === "list" && before.size === after.size))) {
    const [old, fresh] = [membersOf(before), membersOf(after)];
    for (const [key, member] of old) yield* differences(member, fresh.get(key));
    for (const [key, member] of fresh) if (!old.has(key)) yield* differences(undefined, member);
  } else if (!alike || before.isContainer || !sameScalar(before, after)) {
    yield { path: after.path, before, after };
  }
}

export function same(a: JsonNode | undefined, b: JsonNode | undefined): boolean {
  return differences(a, b).next().done === true;
}
