import { SLOT } from "./scanner.ts";

export type JsonKind = "object" | "list" | "string" | "number" | "boolean" | "null";

/** From the top of a file down: keys of objects and places in lists. */
export type JsonPath = readonly (string | number)[];

/** A whole number that a double cannot hold, such as a Steam id, is a bigint. */
export type JsonValue =
  null | boolean | number | bigint | string | JsonValue[] | { [key: string]: JsonValue };

const KINDS: Readonly<Record<string, JsonKind>> = {
  "{": "object",
  "[": "list",
  '"': "string",
  t: "boolean",
  f: "boolean",
  n: "null",
};
const [QUOTE, BACKSLASH, LAST_ASCII] = [0x22, 0x5c, 0x7f] as const;

/** One value in a scanned file. Nothing is decoded until it is asked for. */
export class JsonNode {
  constructor(
    readonly bytes: Buffer,
    private readonly index: Int32Array,
    private readonly id: number = 0,
    readonly parent?: JsonNode,
    /** Its place among its parent's members. */
    readonly position: number = 0,
  ) {}

  get start(): number {
    return this.#slot(this.id, SLOT.start);
  }

  get end(): number {
    return this.#slot(this.id, SLOT.end);
  }

  /** Where it begins together with its key. */
  get memberStart(): number {
    const key = this.#slot(this.id, SLOT.key);
    return key < 0 ? this.start : key;
  }

  get kind(): JsonKind {
    return KINDS[String.fromCharCode(this.bytes[this.start] ?? 0)] ?? "number";
  }

  get isContainer(): boolean {
    return this.kind === "object" || this.kind === "list";
  }

  get key(): string | number {
    return this.parent?.kind === "object" ? this.#stringAt(this.memberStart) : this.position;
  }

  get path(): JsonPath {
    return this.parent ? [...this.parent.path, this.key] : [];
  }

  /** Exactly as the file spells it. */
  get raw(): string {
    return this.bytes.toString("utf8", this.start, this.end);
  }

  /** A string's content, and otherwise the same as `raw`. */
  get text(): string {
    return this.kind === "string" ? this.#stringAt(this.start) : this.raw;
  }

  /** On one line and without comments, with numbers still spelled as they were. */
  get compact(): string {
    if (!this.isContainer) return this.raw;
    const members = Array.from(this.children(), ({ key, compact }) =>
      typeof key === "string" ? `${JSON.stringify(key)}: ${compact}` : compact,
    );
    return this.kind === "object" ? `{${members.join(", ")}}` : `[${members.join(", ")}]`;
  }

  get value(): JsonValue {
    const { kind } = this;
    if (kind === "list") return Array.from(this.children(), ({ value }) => value);
    if (kind === "object") return Object.fromEntries(Array.from(this.children(), (at) => [at.key, at.value]));
    const { text } = this;
    if (kind === "string") return text;
    if (kind !== "number") return kind === "null" ? null : text === "true";
    const whole = /^(-?\d+)(?:\.0+)?$/.exec(text)?.[1];
    return whole && !Number.isSafeInteger(Number(whole)) ? BigInt(whole) : Number(text);
  }

  /** How many members it has. */
  get size(): number {
    const last = this.#slot(this.id, SLOT.next);
    let size = 0;
    for (let id = this.id + 1; id < last; id = this.#slot(id, SLOT.next)) size += 1;
    return size;
  }

  *children(): Generator<JsonNode> {
    const last = this.#slot(this.id, SLOT.next);
    for (let id = this.id + 1, position = 0; id < last; id = this.#slot(id, SLOT.next))
      yield new JsonNode(this.bytes, this.index, id, this, position++);
  }

  /** Everything below it, in the order of the file. */
  *descendants(): Generator<JsonNode> {
    for (const child of this.children()) {
      yield child;
      if (child.isContainer) yield* child.descendants();
    }
  }

  /** Of two members with one key, plugins take the last. */
  child(key: string | number): JsonNode | undefined {
    if (typeof key !== (this.kind === "object" ? "string" : "number")) return undefined;
    let found: JsonNode | undefined;
    const last = this.#slot(this.id, SLOT.next);
    for (let id = this.id + 1, position = 0; id < last; id = this.#slot(id, SLOT.next), position += 1)
      if (typeof key === "string" ? this.#spells(this.#slot(id, SLOT.key), key) : position === key)
        found = new JsonNode(this.bytes, this.index, id, this, position);
    return found;
  }

  at(path: JsonPath): JsonNode | undefined {
    return path.reduce<JsonNode | undefined>((node, key) => node?.child(key), this);
  }

  #slot(id: number, slot: number): number {
    return this.index[id * SLOT.size + slot] ?? 0;
  }

  /** Decoding each of a hundred thousand keys is slow, and plain ASCII can be compared where it lies. */
  #spells(start: number, text: string): boolean {
    for (let place = 0; ; place += 1) {
      const byte = this.bytes[start + 1 + place] ?? QUOTE;
      if (byte === QUOTE) return place === text.length;
      if (byte === BACKSLASH || byte > LAST_ASCII) return this.#stringAt(start) === text;
      if (byte !== text.charCodeAt(place)) return false;
    }
  }

  #stringAt(start: number): string {
    let [end, escaped] = [start + 1, false];
    for (; this.bytes[end] !== QUOTE; end += 1)
      if (this.bytes[end] === BACKSLASH) [end, escaped] = [end + 1, true];
    const inner = this.bytes.toString("utf8", start + 1, end);
    return escaped ? inner.replace(/\\(u.{4}|.)/g, (sequence) => JSON.parse(`"${sequence}"`)) : inner;
  }
}
