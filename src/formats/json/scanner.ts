import { Refusal } from "../../core/refusal.ts";

const [TAB, LF, CR, SPACE] = [0x09, 0x0a, 0x0d, 0x20] as const;
const [QUOTE, STAR, COMMA, SLASH, COLON, BACKSLASH] = [0x22, 0x2a, 0x2c, 0x2f, 0x3a, 0x5c] as const;
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d] as const;
const [MINUS, POINT, ZERO, NINE] = [0x2d, 0x2e, 0x30, 0x39] as const;

const WORD = /^(true|false|null|NaN|-?Infinity|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)(?![\w.+-])/;
const ESCAPE = /^\\(["\\/bfnrt]|u[\da-fA-F]{4})/;
const LONGEST_WORD = 400;
const DEEPEST = 200;
const MOST_VALUES = 8_000_000;

/** The index has these numbers for each value, in the order of the file. `next` is the value after its last. */
export const SLOT = { key: 0, start: 1, end: 2, next: 3, size: 4 } as const;

function isDigit(byte: number | undefined): boolean {
  return byte !== undefined && byte >= ZERO && byte <= NINE;
}

/**
 * Checks UTF-8 JSON and notes where each value lies, a slice at a time. Libraries build a string for each token
 * and cannot pause, which on a large data file would hold up the whole process for seconds. Like the plugins'
 * own reader, it takes comments, trailing commas, NaN and Infinity.
 */
export class Scanner {
  index: Int32Array;
  #count = 0;
  #at = 0;
  #done = false;
  readonly #open: number[] = [];

  constructor(
    private readonly bytes: Buffer,
    private readonly name: string,
  ) {
    this.index = new Int32Array(SLOT.size * Math.ceil(bytes.length / 16 + 1));
    while (bytes.toString("utf8", this.#at, this.#at + 3) === "\uFEFF") this.#at += 3;
    this.#skipBlanks();
  }

  /** Reads about this many bytes more. Returns whether the file has ended. */
  advance(length: number): boolean {
    const until = this.#at + length;
    while (!this.#done && this.#at < until) this.#member();
    return this.#done;
  }

  #member(): void {
    const value = this.#add(this.#closer() === CLOSE_OBJECT ? this.#key() : -1);
    const first = this.bytes[this.#at];
    if (first === OPEN_OBJECT || first === OPEN_LIST) {
      if (this.#open.push(value) > DEEPEST) this.#fail(`values are nested more than ${DEEPEST} deep`);
      this.#at += 1;
      if (this.#skipBlanks() !== this.#closer()) return;
    } else {
      if (first === QUOTE) this.#string();
      else if (!this.#plainNumber()) this.#word();
      this.#end(value);
    }
    this.#closeAll();
  }

  /** Passes closing brackets, up to the next member or the end of the file. */
  #closeAll(): void {
    for (let closer = this.#closer(); closer !== undefined; closer = this.#closer()) {
      if (this.#skipBlanks() === COMMA) {
        this.#at += 1;
        if (this.#skipBlanks() !== closer) return;
      }
      if (this.bytes[this.#at] !== closer) this.#expected(`a comma or ${String.fromCharCode(closer)}`);
      this.#at += 1;
      this.#end(this.#open.pop() ?? 0);
    }
    if (this.#skipBlanks() !== undefined) this.#fail("there is more after the end of the JSON");
    this.#done = true;
  }

  #closer(): number | undefined {
    const depth = this.#open.length;
    if (depth === 0) return undefined;
    const start = this.index[(this.#open[depth - 1] ?? 0) * SLOT.size + SLOT.start] ?? 0;
    return this.bytes[start] === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_LIST;
  }

  #add(key: number): number {
    const slot = this.#count * SLOT.size;
    if (this.#count === MOST_VALUES) this.#fail("the file holds more than the limit of 8 million values");
    if (slot === this.index.length) {
      const larger = new Int32Array(slot * 2);
      larger.set(this.index);
      this.index = larger;
    }
    this.index[slot + SLOT.key] = key;
    this.index[slot + SLOT.start] = this.#at;
    return this.#count++;
  }

  #end(value: number): void {
    this.index[value * SLOT.size + SLOT.end] = this.#at;
    this.index[value * SLOT.size + SLOT.next] = this.#count;
  }

  #key(): number {
    const start = this.#at;
    if (this.bytes[start] !== QUOTE) this.#expected("a key in straight double quotes");
    this.#string();
    if (this.#skipBlanks() !== COLON) this.#expected("a colon");
    this.#at += 1;
    this.#skipBlanks();
    return start;
  }

  #string(): void {
    const { bytes } = this;
    let at = this.#at + 1;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
      if (byte === undefined || byte === LF) this.#fail("this text has no closing quote on its line");
      if (byte !== BACKSLASH) continue;
      if (!ESCAPE.test(bytes.toString("latin1", at, at + 6))) this.#fail("write a backslash as \\\\", at);
      at += 1;
    }
    this.#at = at + 1;
  }

  /** Nearly every number is spelled like `-12.5`, and is passed without making a string of it. */
  #plainNumber(): boolean {
    const { bytes } = this;
    const first = this.#at + (bytes[this.#at] === MINUS ? 1 : 0);
    let at = first;
    while (isDigit(bytes[at])) at += 1;
    if (at === first || (bytes[first] === ZERO && at > first + 1)) return false;
    if (bytes[at] === POINT && isDigit(bytes[at + 1])) for (at += 1; isDigit(bytes[at]); ) at += 1;
    const after = bytes[at] ?? SPACE;
    if (after > SPACE && after !== COMMA && after !== CLOSE_LIST && after !== CLOSE_OBJECT) return false;
    this.#at = at;
    return true;
  }

  #word(): void {
    const { bytes } = this;
    let end = this.#at;
    while ((bytes[end] ?? SPACE) > SPACE && bytes[end] !== COMMA && end - this.#at < LONGEST_WORD) end += 1;
    const word = WORD.exec(bytes.toString("latin1", this.#at, end))?.[0];
    this.#at += word?.length ?? this.#expected("a value");
  }

  /** Returns the next byte that counts. */
  #skipBlanks(): number | undefined {
    const { bytes } = this;
    for (let at = this.#at; ; at += 1) {
      const byte = bytes[at];
      if (byte === SPACE || byte === LF || byte === CR || byte === TAB) continue;
      if (byte === SLASH && bytes[at + 1] === SLASH) {
        while (at + 1 < bytes.length && bytes[at + 1] !== LF && bytes[at + 1] !== CR) at += 1;
      } else if (byte === SLASH && bytes[at + 1] === STAR) {
        const end = bytes.indexOf("*/", at + 2);
        at = end < 0 ? this.#fail("this comment is never closed", at) : end + 1;
      } else {
        this.#at = at;
        return byte;
      }
    }
  }

  #expected(what: string): never {
    return this.#fail(this.#at < this.bytes.length ? `expected ${what}` : `the file ends before ${what}`);
  }

  #fail(cause: string, at = this.#at): never {
    const { bytes } = this;
    let [line, lineStart] = [1, 0];
    for (let end = bytes.indexOf(LF); end >= 0 && end < at; end = bytes.indexOf(LF, end + 1))
      [line, lineStart] = [line + 1, end + 1];
    const column = bytes.toString("utf8", lineStart, at).replace(/^\uFEFF+/, "").length + 1;
    throw new Refusal("invalid_input", `${this.name}, line ${line}, column ${column}: ${cause}.`);
  }
}
