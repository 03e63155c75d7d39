import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";

/** A stretch of a file. Gzipped stretches, one after another, are the gzipped file. */
export interface Block {
  readonly raw: Buffer;
  readonly packed: Promise<Buffer>;
}

/** zlib returns to the main thread after each chunk, so a small one makes a large file slow. */
const SIZE = 1024 * 1024;

/** Compresses a file off the main thread, all but the blocks at either end that it shares with `earlier`. */
export function blocksOf(content: Buffer, earlier: readonly Block[] = []): Block[] {
  const [head, tail]: [Block[], Block[]] = [[], []];
  let rest = content;
  for (const block of earlier) {
    if (!block.raw.equals(rest.subarray(0, block.raw.length))) break;
    head.push(block);
    rest = rest.subarray(block.raw.length);
  }
  for (const block of earlier.slice(head.length).reverse()) {
    const start = Math.max(0, rest.length - block.raw.length);
    if (!block.raw.equals(rest.subarray(start))) break;
    tail.unshift(block);
    rest = rest.subarray(0, start);
  }
  // Even an empty file needs a block.
  const fresh = Array.from({ length: Math.ceil(rest.length / SIZE) || 1 }, (_, place) => {
    const raw = rest.subarray(place * SIZE, (place + 1) * SIZE);
    return { raw, packed: promisify(gzip)(raw, { level: 1, chunkSize: SIZE / 4 }) };
  });
  return [...head, ...fresh, ...tail];
}

export async function joined(blocks: readonly Block[]): Promise<Buffer> {
  return Buffer.concat(await Promise.all(blocks.map(({ packed }) => packed)));
}

export function unpacked(packed: Buffer): Promise<Buffer> {
  return promisify(gunzip)(packed, { chunkSize: SIZE });
}
