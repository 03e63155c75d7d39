import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, Cursor, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from "./cursor.ts";
import { addMember, type Digest, Fingerprint, KIND } from "./fingerprint.ts";
import type { Interest, Members } from "./interest.ts";

export interface SkimLimits {
  readonly depth: number;
  /** It bounds the time and memory that reading takes. */
  readonly values: number;
}

export class LimitPassed extends Error {
  constructor(readonly limit: keyof SkimLimits) {
    super(`The JSON is past its limit of ${limit}`);
  }
}

export interface Skimmed {
  /** As much of it as was of interest. Its parts may be shared with other elements. */
  readonly value: unknown;
  /** As it was written. */
  readonly raw: Buffer;
  /** The same for the same value, whatever its spacing, escapes and order of keys. */
  readonly digest: Digest;
}

/** A member of an object, as it was read. */
interface Member {
  readonly start: number;
  readonly end: number;
  readonly values: number;
  readonly digest: Digest;
  /** Undefined if it is of no interest. */
  readonly name: string | undefined;
  readonly value: unknown;
}

const MEMBERS_KEPT = 64;
const PLAIN = { enumerable: true, configurable: true, writable: true };

/** Checks and hashes JSON in one pass over its bytes, and builds only the parts that are asked for. */
export class JsonSkimmer {
  readonly #print = new Fingerprint();
  readonly #cursor: Cursor;
  readonly #earlier = new Map<Members, Member[]>();
  #depth = 0;
  #valuesLeft: number;

  /** The bytes must be sound UTF-8. */
  constructor(
    bytes: Buffer,
    private readonly limits: SkimLimits,
  ) {
    this.#cursor = new Cursor(bytes, this.#print);
    this.#valuesLeft = limits.values;
  }

  ahead(): "object" | "array" | "scalar" {
    const byte = this.#cursor.peek();
    return byte === OPEN_OBJECT ? "object" : byte === OPEN_ARRAY ? "array" : "scalar";
  }

  /** Reads the next value. */
  skim(interest: Interest): Skimmed {
    const cursor = this.#cursor;
    cursor.peek();
    const start = cursor.at;
    this.#print.begin();
    const value = this.#value(interest);
    return { value, raw: cursor.bytes.subarray(start, cursor.at), digest: this.#print.digest };
  }

  /** The names in the object that is ahead. The caller reads a value after each. */
  *names(): Generator<string> {
    for (let more = this.#enter(OPEN_OBJECT, CLOSE_OBJECT); more; more = this.#goOn(CLOSE_OBJECT)) {
      this.#name();
      yield this.#cursor.text();
    }
  }

  /** Skims the elements of the array that is ahead, each when it is asked for, and with a limit of values of its own. */
  *elements(interest: Interest, values: number): Generator<Skimmed> {
    const outside = this.#valuesLeft;
    for (let more = this.#enter(OPEN_ARRAY, CLOSE_ARRAY); more; more = this.#goOn(CLOSE_ARRAY)) {
      this.#valuesLeft = values;
      yield this.skim(interest);
    }
    this.#valuesLeft = outside;
  }

  /** Steps quickly past the object or array that is ahead, and returns a skimmer that stands before it. */
  postpone(): JsonSkimmer {
    const later = new JsonSkimmer(this.#cursor.bytes, this.limits);
    later.#cursor.at = this.#cursor.at;
    later.#depth = this.#depth;
    this.#cursor.skipUnchecked();
    return later;
  }

  expectEnd(): void {
    this.#cursor.expectEnd();
  }

  #value(interest: Interest | undefined): unknown {
    this.#count(1);
    const cursor = this.#cursor;
    const byte = cursor.peek();
    if (byte === QUOTE) {
      cursor.string();
      return interest && cursor.text();
    }
    if (byte !== OPEN_OBJECT && byte !== OPEN_ARRAY) return cursor.word();
    if (byte === OPEN_OBJECT && typeof interest === "object") return this.#buildObject(interest);
    const start = cursor.at;
    if (byte === OPEN_OBJECT) this.#passObject();
    else this.#passArray();
    if (interest === "whole") return JSON.parse(cursor.bytes.toString("utf8", start, cursor.at));
    return interest && (byte === OPEN_ARRAY ? [] : {});
  }

  #passArray(): void {
    this.#print.word(KIND.open);
    for (let more = this.#enter(OPEN_ARRAY, CLOSE_ARRAY); more; more = this.#goOn(CLOSE_ARRAY))
      this.#value(undefined);
    this.#print.word(KIND.close);
  }

  #passObject(): void {
    const tally = this.#print.beginObject();
    for (let more = this.#enter(OPEN_OBJECT, CLOSE_OBJECT); more; more = this.#goOn(CLOSE_OBJECT)) {
      this.#name();
      this.#value(undefined);
      addMember(tally, this.#print.digest);
    }
    this.#print.endObject(tally);
  }

  /** An element mostly repeats the one before, byte for byte, so a member is compared before it is read. */
  #buildObject(members: Members): Record<string, unknown> {
    const earlier = this.#earlier.get(members) ?? [];
    this.#earlier.set(members, earlier);
    const built: Record<string, unknown> = {};
    const tally = this.#print.beginObject();
    let place = 0;
    for (let more = this.#enter(OPEN_OBJECT, CLOSE_OBJECT); more; more = this.#goOn(CLOSE_OBJECT)) {
      let member = earlier[place];
      if (member && this.#cursor.skipRepeat(member.start, member.end)) this.#count(member.values);
      else member = this.#member(members);
      earlier[place] = member;
      place = Math.min(place + 1, MEMBERS_KEPT);
      addMember(tally, member.digest);
      if (member.name === "__proto__")
        Object.defineProperty(built, member.name, { value: member.value, ...PLAIN });
      else if (member.name !== undefined) built[member.name] = member.value;
    }
    this.#print.endObject(tally);
    return built;
  }

  #member({ named, others }: Members): Member {
    const print = this.#print;
    const [start, before] = [this.#cursor.at, this.#valuesLeft];
    this.#name();
    const known = named.find(({ spelling }) => this.#cursor.spells(spelling));
    const name = known?.name ?? (others && this.#cursor.text());
    const interest = known?.interest ?? others;
    const value = this.#value(interest);
    if (known?.interest === "caseless" && typeof value === "string" && value !== value.toLowerCase()) {
      print.begin();
      print.text(known.name);
      print.text(value.toLowerCase());
    }
    const values = before - this.#valuesLeft;
    return { start, end: this.#cursor.at, values, digest: print.digest, name, value };
  }

  #name(): void {
    this.#print.begin();
    this.#cursor.string();
    this.#cursor.expect(COLON);
  }

  #count(values: number): void {
    this.#valuesLeft -= values;
    if (this.#valuesLeft < 0) throw new LimitPassed("values");
  }

  /** Whether the object or array holds anything. */
  #enter(opening: number, closing: number): boolean {
    this.#cursor.expect(opening);
    if (this.#depth >= this.limits.depth) throw new LimitPassed("depth");
    if (this.#cursor.skip(closing)) return false;
    this.#depth += 1;
    return true;
  }

  /** Whether it holds more. */
  #goOn(closing: number): boolean {
    if (this.#cursor.skip(COMMA)) return true;
    this.#cursor.expect(closing);
    this.#depth -= 1;
    return false;
  }
}
