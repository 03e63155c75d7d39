import { isUtf8 } from "node:buffer";
import { setImmediate as giveWay } from "node:timers/promises";
import { Refusal } from "../core/refusal.ts";

interface Field {
  readonly number: number;
  /** A scalar in words, or bytes that may be text or a message. */
  readonly value: string | Buffer;
}

const [VARINT, FIXED_64, DELIMITED, FIXED_32] = [0, 1, 2, 5] as const;
const DEEPEST = 30;
const LONGEST_HEX = 32;
const BETWEEN_PAUSES = 2000;
/** A long run of bytes is taken for a message if it begins like one, since finding out for sure takes a while. */
const FIELDS_TRIED = 2000;

class Malformed extends Error {}

/** Reads the wire format, which names no field and no type. Protobuf libraries need the schema that plugins keep in C#. */
class Reader {
  #at = 0;

  constructor(private readonly bytes: Buffer) {}

  *fields(): Generator<Field> {
    while (this.#at < this.bytes.length) {
      const tag = Number(this.#varint());
      if (tag < 8 || tag >= 2 ** 32) throw new Malformed(`byte ${this.#at} names no field`);
      yield { number: Math.floor(tag / 8), value: this.#value(tag % 8) };
    }
  }

  #value(wireType: number): string | Buffer {
    if (wireType === VARINT) return String(BigInt.asIntN(64, this.#varint()));
    if (wireType === DELIMITED) return this.#take(Number(this.#varint()));
    if (wireType === FIXED_32) return String(Number(this.#take(4).readFloatLE().toPrecision(7)));
    if (wireType === FIXED_64) return String(this.#take(8).readDoubleLE());
    throw new Malformed(`byte ${this.#at} names no type of value`);
  }

  #varint(): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const [byte = 0] = this.#take(1);
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw new Malformed(`the number at byte ${this.#at} does not end`);
  }

  #take(length: number): Buffer {
    if (this.#at + length > this.bytes.length) throw new Malformed("it ends in the middle of a value");
    this.#at += length;
    return this.bytes.subarray(this.#at - length, this.#at);
  }
}

function isMessage(bytes: Buffer): boolean {
  try {
    let left = FIELDS_TRIED;
    for (const _ of new Reader(bytes).fields()) if (--left === 0) break;
    return true;
  } catch (error) {
    if (error instanceof Malformed) return false;
    throw error;
  }
}

/** A message that begins with a text field also begins with a line feed, and can be printable throughout. */
function textIn(bytes: Buffer): string | undefined {
  const text = isUtf8(bytes) ? bytes.toString() : "\0";
  if (/[^\P{Cc}\t\r\n]/u.test(text)) return undefined;
  return text.startsWith("\n") && isMessage(bytes) ? undefined : text;
}

function* linesOf(bytes: Buffer, depth: number, show: (text: string) => string): Generator<string> {
  const indent = "  ".repeat(depth);
  for (const { number, value } of new Reader(bytes).fields()) {
    const text = typeof value === "string" ? undefined : textIn(value);
    if (typeof value === "string") yield `${indent}${number}: ${value}`;
    else if (text !== undefined) yield `${indent}${number}: ${JSON.stringify(show(text))}`;
    else if (depth < DEEPEST && isMessage(value)) {
      yield `${indent}${number} {`;
      yield* linesOf(value, depth + 1, show);
      yield `${indent}}`;
    } else {
      const more = value.length > LONGEST_HEX ? `… (${value.length} bytes)` : "";
      yield `${indent}${number}: 0x${value.toString("hex", 0, LONGEST_HEX)}${more}`;
    }
  }
}

/** Up to `most` lines, one for each field, under its number. Each text passes through `show`. */
export async function describeProtobuf(
  bytes: Buffer,
  name: string,
  { most, show = (text) => text }: { most: number; show?: (text: string) => string },
): Promise<{ lines: string[]; complete: boolean }> {
  const lines: string[] = [];
  try {
    for (const line of linesOf(bytes, 0, show)) {
      if (lines.length === most) return { lines, complete: false };
      if (lines.push(line) % BETWEEN_PAUSES === 0) await giveWay();
    }
    return { lines, complete: true };
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new Refusal("invalid_input", `${name} is not protobuf: ${error.message}.`);
  }
}
