import { isUtf8 } from "node:buffer";
import { setImmediate as giveWay } from "node:timers/promises";
import { decodeText, encodeText, type TextFile } from "../text-file.ts";
import { JsonNode } from "./node.ts";
import { Scanner } from "./scanner.ts";

/** Puts text in the place of a range of a document's bytes. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A few milliseconds of scanning. */
const SLICE = 512 * 1024;

/** UTF-8, which is nearly every file, is scanned where it lies. */
function asUtf8(file: Buffer, name: string): { bytes: Buffer; saved?: TextFile } {
  if (isUtf8(file) && !file.includes(0)) return { bytes: file };
  const saved = decodeText(file, name);
  return { bytes: Buffer.from(saved.text), saved };
}

export function spliced(bytes: Buffer, splices: readonly Splice[]): Buffer {
  const parts: Buffer[] = [];
  let from = 0;
  for (const { start, end, text } of [...splices].sort((a, b) => a.start - b.start)) {
    parts.push(bytes.subarray(from, start), Buffer.from(text));
    from = end;
  }
  return Buffer.concat([...parts, bytes.subarray(from)]);
}

/** A JSON file that is edited by splicing its bytes, so that all else in it stays as it was saved. */
export class JsonDocument {
  private constructor(
    readonly name: string,
    readonly root: JsonNode,
    private readonly saved: TextFile | undefined,
  ) {}

  /** A fault is refused with its line and column. */
  static parse(file: Buffer | string, name: string): JsonDocument {
    const { bytes, saved } = asUtf8(Buffer.from(file), name);
    const scanner = new Scanner(bytes, name);
    scanner.advance(Number.POSITIVE_INFINITY);
    return new JsonDocument(name, new JsonNode(bytes, scanner.index), saved);
  }

  /** As `parse`, for a file that may be large: other work goes on meanwhile. */
  static async read(file: Buffer, name: string): Promise<JsonDocument> {
    const { bytes, saved } = asUtf8(file, name);
    const scanner = new Scanner(bytes, name);
    while (!scanner.advance(SLICE)) await giveWay();
    return new JsonDocument(name, new JsonNode(bytes, scanner.index), saved);
  }

  /** The file after splices that do not overlap, in its own encoding. */
  with(splices: readonly Splice[]): Buffer {
    const bytes = spliced(this.root.bytes, splices);
    return this.saved ? encodeText({ ...this.saved, text: bytes.toString() }) : bytes;
  }
}

export function parseValue(json: string): JsonNode {
  return JsonDocument.parse(json, "The value").root;
}
