/** 96 bits, as three lanes. */
export interface Digest {
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** The lanes as they were before an object, and the sums of its members so far. */
type Tally = Digest & Record<"sumA" | "sumB" | "sumC", number>;

/** Hashed with each token, so that none reads as one of another kind. */
export const KIND = {
  text: 1,
  brokenText: 2,
  number: 3,
  longNumber: 4,
  literal: 5,
  open: 6,
  close: 7,
  object: 8,
} as const;

// The primes, the round and the avalanche of xxHash32. Each lane has another pair of primes, so that they fail apart.
const P1 = 0x9e3779b1 | 0;
const P2 = 0x85ebca77 | 0;
const P3 = 0xc2b2ae3d | 0;
const P4 = 0x27d4eb2f;
const P5 = 0x165667b1;

function round(lane: number, word: number, spread: number, scatter: number): number {
  const sum = (lane + Math.imul(word, spread)) | 0;
  return Math.imul((sum << 13) | (sum >>> 19), scatter);
}

function avalanche(lane: number): number {
  const once = Math.imul(lane ^ (lane >>> 15), P2);
  const twice = Math.imul(once ^ (once >>> 13), P3);
  return twice ^ (twice >>> 16);
}

/** Sets the top bit of the first byte that is a quote, a backslash or a control character, and of none before it. */
function marksIn(word: number): number {
  const quotes = word ^ 0x22222222;
  const slashes = word ^ 0x5c5c5c5c;
  return (
    (((quotes - 0x01010101) & ~quotes) |
      ((slashes - 0x01010101) & ~slashes) |
      ((word - 0x20202020) & ~word)) &
    0x80808080
  );
}

export function addMember(tally: Tally, { a, b, c }: Digest): void {
  tally.sumA = (tally.sumA + avalanche(a)) | 0;
  tally.sumB = (tally.sumB + avalanche(b)) | 0;
  tally.sumC = (tally.sumC + avalanche(c)) | 0;
}

const FLOAT = new DataView(new ArrayBuffer(8));

/**
 * Hashes a JSON value as it is read. An object's members are hashed apart and added up, so their order does not count
 * and none has to be sorted or kept. It guards against chance, and not against somebody who looks for a collision.
 */
export class Fingerprint {
  #a = 0;
  #b = 0;
  #c = 0;

  /** Stands for all that was added since `begin`. */
  get digest(): Digest {
    return { a: this.#a, b: this.#b, c: this.#c };
  }

  begin(): void {
    this.#a = P3;
    this.#b = P4;
    this.#c = P5;
  }

  word(word: number): void {
    this.#a = round(this.#a, word, P2, P1);
    this.#b = round(this.#b, word, P3, P4);
    this.#c = round(this.#c, word, P1, P5);
  }

  number(value: number): void {
    FLOAT.setFloat64(0, value === 0 ? 0 : value);
    this.word(KIND.number);
    this.word(FLOAT.getInt32(0));
    this.word(FLOAT.getInt32(4));
  }

  text(text: string, kind: number = KIND.text): void {
    // UTF-8 has no way to spell half of a surrogate pair.
    const broken = /\p{Surrogate}/u.test(text);
    const bytes = Buffer.from(text, broken ? "utf16le" : "utf8");
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) this.word(bytes.readInt32LE(at));
    this.word(at < bytes.length ? bytes.readUIntLE(at, bytes.length - at) : 0);
    this.#endText(this.#a, this.#b, this.#c, (bytes.length << 4) | (broken ? KIND.brokenText : kind));
  }

  /**
   * As `text`, for the content of a JSON string, which is searched and hashed four bytes at a time. Returns where its
   * closing quote is. If the string has an escape or a fault, or ends the document, it adds nothing and returns -1.
   */
  plainString(view: DataView, start: number, length: number): number {
    let a = this.#a;
    let b = this.#b;
    let c = this.#c;
    let end = -1;
    for (let at = start; end < 0; at += 4) {
      if (at + 4 > length) return -1;
      let word = view.getInt32(at, true);
      const marks = marksIn(word);
      if (marks !== 0) {
        const bitsBefore = 24 - Math.clz32(marks & -marks);
        if (((word >>> bitsBefore) & 0xff) !== 0x22) return -1;
        word &= (1 << bitsBefore) - 1;
        end = at + (bitsBefore >> 3);
      }
      a = round(a, word, P2, P1);
      b = round(b, word, P3, P4);
      c = round(c, word, P1, P5);
    }
    this.#endText(a, b, c, ((end - start) << 4) | KIND.text);
    return end;
  }

  /** Each member starts with `begin`, and its digest goes to `addMember`. */
  beginObject(): Tally {
    return { a: this.#a, b: this.#b, c: this.#c, sumA: 0, sumB: 0, sumC: 0 };
  }

  endObject({ a, b, c, sumA, sumB, sumC }: Tally): void {
    this.#a = round(a, sumA, P2, P1);
    this.#b = round(b, sumB, P3, P4);
    this.#c = round(c, sumC, P1, P5);
    this.word(KIND.object);
  }

  #endText(a: number, b: number, c: number, lengthAndKind: number): void {
    this.#a = a ^ lengthAndKind;
    this.#b = b ^ lengthAndKind;
    this.#c = c ^ lengthAndKind;
  }
}
