import { type Fingerprint, KIND } from "./fingerprint.ts";

export const [QUOTE, COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  0x22, 0x2c, 0x3a, 0x5b, 0x5d, 0x7b, 0x7d,
];
const [SPACE, BACKSLASH, ZERO, NINE, END] = [0x20, 0x5c, 0x30, 0x39, -1];

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
/** Parsing may round these, so it is their spelling that counts. */
const LONG_NUMBER = /^-?[\d.]{16}|[eE][+-]?\d{3}/;
const LITERALS = ["true", "false", "null"];

/** Steps through the tokens of JSON in UTF-8, and adds each scalar to a fingerprint. A fault is a SyntaxError. */
export class Cursor {
  at = 0;
  readonly #view: DataView;
  /** The last string: where its content lies, and its text if that had to be parsed. */
  #start = 0;
  #end = 0;
  #unescaped: string | undefined;

  constructor(
    readonly bytes: Buffer,
    private readonly print: Fingerprint,
  ) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** The first byte of the next token. */
  peek(): number {
    for (const { bytes } = this; this.at < bytes.length; this.at += 1) {
      const byte = bytes[this.at] ?? END;
      if (byte > SPACE || (byte !== SPACE && byte !== 0x0a && byte !== 0x0d && byte !== 0x09)) return byte;
    }
    return END;
  }

  /** Steps past the mark if it is next. */
  skip(mark: number): boolean {
    const found = this.peek() === mark;
    if (found) this.at += 1;
    return found;
  }

  expect(mark: number): void {
    if (!this.skip(mark)) throw this.#unexpected();
  }

  expectEnd(): void {
    if (this.peek() !== END) throw this.#unexpected();
  }

  /** Steps past what lies ahead if it is the same as an earlier stretch. So must the next byte be, or 1 would repeat in 12. */
  skipRepeat(start: number, end: number): boolean {
    const view = this.#view;
    const shift = this.at - start;
    if (end + shift >= this.bytes.length) return false;
    const last = end - 3;
    for (let at = start; at < last; at += 4)
      if (view.getInt32(at, true) !== view.getInt32(at + shift, true)) return false;
    if (view.getInt32(last, true) !== view.getInt32(last + shift, true)) return false;
    this.at = end + shift;
    return true;
  }

  /** Steps past the object or array that is ahead, minding only its brackets and strings. */
  skipUnchecked(): void {
    const { bytes } = this;
    for (let depth = 0; this.at < bytes.length; ) {
      const byte = bytes[this.at++];
      if (byte === QUOTE) this.at = this.#closingQuote(this.at) + 1;
      else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth += 1;
      else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --depth === 0) return;
    }
    throw this.#unexpected();
  }

  /** Steps past a string, which is built only if `text` is asked for. */
  string(): void {
    this.expect(QUOTE);
    this.#start = this.at;
    this.#unescaped = undefined;
    this.#end = this.print.plainString(this.#view, this.at, this.bytes.length);
    if (this.#end < 0) this.#escapedString();
    this.at = this.#end + 1;
  }

  /** Of the last string. */
  text(): string {
    return this.#unescaped ?? this.bytes.toString("utf8", this.#start, this.#end);
  }

  /** Whether the last string is this UTF-8, which is quicker to tell than to build it. */
  spells(spelling: Buffer): boolean {
    if (this.#unescaped !== undefined)
      return this.#unescaped.length <= spelling.length && spelling.toString() === this.#unescaped;
    if (spelling.length !== this.#end - this.#start) return false;
    for (let at = 0; at < spelling.length; at++)
      if (spelling[at] !== this.bytes[this.#start + at]) return false;
    return true;
  }

  /** A number, `true`, `false` or `null`. */
  word(): number | boolean | null {
    const { bytes, at: start } = this;
    let [whole, digits] = [0, 0];
    for (let byte = bytes[start] ?? END; isInWord(byte); byte = bytes[++this.at] ?? END) {
      if (byte < ZERO || byte > NINE) continue;
      whole = whole * 10 + (byte - ZERO);
      digits += 1;
    }
    const isPlain =
      digits === this.at - start && digits > 0 && digits < 16 && (digits === 1 || bytes[start] !== ZERO);
    if (!isPlain) return this.#spelt(start);
    this.print.number(whole);
    return whole;
  }

  #spelt(start: number): number | boolean | null {
    const token = this.bytes.toString("latin1", start, this.at);
    if (NUMBER.test(token)) {
      const number = Number(token);
      if (LONG_NUMBER.test(token)) this.print.text(token.toLowerCase(), KIND.longNumber);
      else this.print.number(number);
      return number;
    }
    const literal = LITERALS.indexOf(token);
    if (literal < 0) throw this.#unexpected(start);
    this.print.word((literal << 4) | KIND.literal);
    return token === "null" ? null : token === "true";
  }

  #closingQuote(start: number): number {
    const { bytes } = this;
    for (let at = start; at < bytes.length; at += bytes[at] === BACKSLASH ? 2 : 1)
      if (bytes[at] === QUOTE) return at;
    throw this.#unexpected(bytes.length);
  }

  #escapedString(): void {
    this.#end = this.#closingQuote(this.#start);
    try {
      this.#unescaped = JSON.parse(this.bytes.toString("utf8", this.#start - 1, this.#end + 1));
    } catch {
      throw new SyntaxError(`The string at byte ${this.#start} has a bad escape or a control character`);
    }
    this.print.text(this.text());
  }

  #unexpected(at = this.at): SyntaxError {
    if (at >= this.bytes.length) return new SyntaxError("It ends too early");
    const [found] = this.bytes.toString("utf8", at, at + 4);
    return new SyntaxError(`Unexpected ${JSON.stringify(found)} at byte ${at + 1}`);
  }
}

function isInWord(byte: number): boolean {
  return byte > SPACE && byte !== COMMA && byte !== CLOSE_ARRAY && byte !== CLOSE_OBJECT;
}
