import { hash } from "node:crypto";
import { isObject } from "../../../core/objects.ts";

interface Shape {
  readonly keys: readonly string[];
  readonly sorted: readonly string[];
  /** Stands for the keys, in whatever order they came. */
  readonly name: string;
}

const SHAPES_KEPT = 1000;
const LONGEST_KEPT = 4096;
const SHORT_NAME = 64;

/** By their last key. A mod sends few shapes, and sorting and hashing their keys would be most of the work. */
const shapes = new Map<string | undefined, Shape>();

function shapeOf(keys: readonly string[]): Shape {
  const known = shapes.get(keys.at(-1));
  if (known?.keys.length === keys.length && known.keys.every((key, index) => key === keys[index]))
    return known;
  const sorted = keys.toSorted();
  const spelt = JSON.stringify(sorted);
  const shape = {
    keys,
    sorted,
    name: spelt.length <= SHORT_NAME ? spelt : hash("sha256", spelt).slice(0, 32),
  };
  if (shapes.size >= SHAPES_KEPT) shapes.clear();
  if (spelt.length <= LONGEST_KEPT) shapes.set(keys.at(-1), shape);
  return shape;
}

/** The same text for the same value, whatever its spacing, escapes and order of keys. */
function canonical(value: unknown, found: { rounded: boolean }): string {
  if (typeof value === "string") return `"${value.length}:${value}`;
  if (Array.isArray(value)) return `[${value.map((item) => canonical(item, found)).join("")}]`;
  if (!isObject(value)) {
    found.rounded ||= typeof value === "number" && !Number.isSafeInteger(value);
    return `${value},`;
  }
  const { sorted, name } = shapeOf(Object.keys(value));
  let text = `{${name}`;
  for (const key of sorted) text += canonical(value[key], found);
  return text;
}

/** Parsing rounds these, so their spelling counts too. */
const LONG_NUMBERS = /[:,[]\s*(-?(?:[\d.]{16,}|[\d.]+[eE][+-]?\d{3,})(?:[eE][+-]?\d+)?)/g;

const HALF = 2 ** 24;

/** In two halves, since only small integers are quick to spell. */
function hexOfTime(time: number): string {
  const since = Math.max(0, time);
  const spell = (half: number): string => (half | 0).toString(16).padStart(6, "0");
  return spell(since / HALF) + spell(since % HALF);
}

/**
 * 32 hexadecimal digits that all copies of an event share. `value` is `raw`, parsed. They begin with the event's own
 * time, so that keys sort by it, and a large table is as quick to add to as a small one.
 */
export function keyOf(value: unknown, raw: string, time = 0): string {
  const found = { rounded: false };
  let text = canonical(value, found);
  if (found.rounded)
    text += Array.from(raw.matchAll(LONG_NUMBERS), ([, number]) => number)
      .sort()
      .join()
      .toLowerCase();
  // Hashing would make all lone surrogates the same.
  const digest = hash("sha256", /\p{Surrogate}/u.test(text) ? JSON.stringify([text]) : text);
  return hexOfTime(time) + digest.slice(0, 20);
}
