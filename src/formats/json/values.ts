import { Refusal, tolerate } from "../../core/refusal.ts";
import { truncate } from "../text.ts";
import { parseValue, spliced } from "./document.ts";
import { dotted } from "./keys.ts";
import type { JsonNode } from "./node.ts";

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;
const WHOLE = /^-?\d+$/;
const AXES = ["x", "y", "z"] as const;
/** Unity's vectors are often saved with the properties that follow from their axes. */
const VECTOR_KEY = /^([xyz]|normalized|magnitude|sqrMagnitude)$/i;
const LONGEST_VECTOR = 2000;

export function tryValue(json: string): JsonNode | undefined {
  try {
    return parseValue(json);
  } catch (error) {
    return tolerate("invalid_input")(error);
  }
}

function axesOf(node: JsonNode): JsonNode[] | undefined {
  const members = node.kind === "object" ? [...node.children()] : [];
  const axes = AXES.flatMap(
    (axis) => members.findLast(({ key }) => String(key).toLowerCase() === axis) ?? [],
  );
  const plain = members.every(({ key }) => VECTOR_KEY.test(String(key)));
  return plain && axes.length === 3 && axes.every(({ kind }) => kind === "number") ? axes : undefined;
}

function threeNumbers(parts: string[]): string[] | undefined {
  return parts.length === 3 && parts.every((part) => NUMBER.test(part)) ? parts : undefined;
}

/** The three numbers of `"1 2 3"` or of `{"x": 1, "y": 2, "z": 3}`. */
export function vectorOf(node: JsonNode): string[] | undefined {
  if (node.end - node.start > LONGEST_VECTOR) return undefined;
  if (node.kind === "string") return threeNumbers(node.text.trim().split(" "));
  return axesOf(node)?.map(({ raw }) => raw);
}

function typedVector(typed: string): string[] | undefined {
  const json = tryValue(typed);
  return (
    (json && vectorOf(json)) ??
    threeNumbers(
      typed
        .replace(/^[([]|[)\]]$/g, "")
        .trim()
        .split(/\s*,\s*|\s+/),
    )
  );
}

/** What a node holds, in words. Plugins write every fraction with a point, so a number without one is whole. */
export function typeOf(node: JsonNode): string {
  if (vectorOf(node)) return "a vector";
  if (node.kind === "number") return WHOLE.test(node.raw) ? "a whole number" : "a number";
  const words = {
    boolean: "true or false",
    string: "text",
    list: "a list",
    object: "an object",
    null: "null",
  };
  return words[node.kind];
}

function withPointLike({ raw }: JsonNode, typed: string): string {
  return WHOLE.test(typed) && !WHOLE.test(raw) ? `${typed}.0` : typed;
}

function numberFor(node: JsonNode, typed: string): string | undefined {
  const number = typed.replace(/^\+/, "").replace(/^(-?)\./, "$10.");
  if (!NUMBER.test(number) || !Number.isFinite(Number(number))) return undefined;
  if (!WHOLE.test(node.raw)) return withPointLike(node, number);
  const whole = number.replace(/\.0+$/, "");
  return WHOLE.test(whole) && BigInt(whole) >= -(2n ** 63n) && BigInt(whole) < 2n ** 64n ? whole : undefined;
}

function vectorFor(node: JsonNode, typed: string): string | undefined {
  const numbers = typedVector(typed);
  const axes = axesOf(node);
  if (!numbers || !axes) return numbers && JSON.stringify(numbers.join(" "));
  const splices = axes.map((axis, place) => ({
    start: axis.start - node.start,
    end: axis.end - node.start,
    text: withPointLike(axis, numbers[place] ?? ""),
  }));
  return spliced(Buffer.from(node.raw), splices).toString();
}

/** Text is taken as it is typed, unless it is in double quotes, which allow `""` and escapes such as `\n`. */
export function stringFor(typed: string): string {
  const quoted = typed.startsWith('"') ? tryValue(typed) : undefined;
  return JSON.stringify(quoted?.text ?? typed);
}

function containerFor(node: JsonNode, typed: string): string | undefined {
  const value = parseValue(typed);
  if (value.kind !== node.kind) return undefined;
  const kinds = new Set(node.kind === "list" ? Array.from(node.children(), ({ kind }) => kind) : []);
  const stranger = kinds.size === 1 && [...value.children()].find(({ kind }) => !kinds.has(kind));
  if (!stranger) return value.compact;
  throw new Refusal(
    "invalid_input",
    `Item ${stranger.position} is ${typeOf(stranger)}, unlike the items that the list holds now. Add raw:true if that is meant.`,
  );
}

function spelledLike(node: JsonNode, typed: string): string | undefined {
  if (vectorOf(node)) return vectorFor(node, typed);
  switch (node.kind) {
    case "string":
      return stringFor(typed);
    case "number":
      return numberFor(node, typed);
    case "boolean":
      return /^(true|yes|on|false|no|off)$/i.test(typed) ? String(/^(true|yes|on)$/i.test(typed)) : undefined;
    case "null":
      return tryValue(typed)?.compact ?? JSON.stringify(typed);
    default:
      return /^[[{]/.test(typed) ? containerFor(node, typed) : undefined;
  }
}

/** The JSON for what a person typed, in the type and the spelling of the value that it is to replace. */
export function jsonFor(node: JsonNode, typed: string): string {
  const json = spelledLike(node, typed.trim());
  if (json !== undefined) return json;
  throw new Refusal(
    "invalid_input",
    `${truncate(dotted(node.path), 200)} holds ${typeOf(node)}, and the new value is not that. To change its type, give JSON and add raw:true.`,
  );
}
