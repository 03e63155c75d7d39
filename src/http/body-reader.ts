import type { IncomingMessage } from "node:http";
import { promisify } from "node:util";
import { brotliDecompress, gunzip, inflate } from "node:zlib";
import { SECOND } from "../core/clock.ts";
import { codeOf } from "../core/errors.ts";
import { formatBytes } from "../formats/size.ts";
import { BatchRefusal } from "../services/telemetry/intake/contract.ts";

type Decompress = (data: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const DECOMPRESSORS: ReadonlyMap<string, Decompress> = new Map([
  ["gzip", promisify(gunzip)],
  ["deflate", promisify(inflate)],
  ["br", promisify(brotliDecompress)],
]);

/** How many bodies of the largest size may be in memory at once. */
const LARGEST_AT_ONCE = 8;

/** Reads the bodies of batches, with a limit on each and on all together, since anyone may send one. */
export class BodyReader {
  #held = 0;
  #decompressing: Promise<unknown> = Promise.resolve();

  constructor(private readonly limit: number) {}

  /** The body counts as held until `use` is done. */
  async read<Result>(request: IncomingMessage, use: (body: Buffer) => Promise<Result>): Promise<Result> {
    let mine = 0;
    const hold = (bytes: number): void => {
      if (this.#held + bytes > this.limit * LARGEST_AT_ONCE)
        throw new BatchRefusal(
          "rate_limited",
          "Too much is arriving at once. Send the batch again later.",
          SECOND,
        );
      mine += bytes;
      this.#held += bytes;
    };
    try {
      const encoding = request.headers["content-encoding"]?.trim().toLowerCase() ?? "identity";
      const sent = await this.#receive(request, hold);
      return await use(encoding === "identity" ? sent : await this.#decompress(sent, encoding, hold));
    } finally {
      this.#held -= mine;
    }
  }

  /** After a refusal the rest is discarded and not cut off, so that the sender gets to read the answer. */
  #receive(request: IncomingMessage, hold: (bytes: number) => void): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      if (Number(request.headers["content-length"]) > this.limit) throw this.#tooLarge();
      const chunks: Buffer[] = [];
      let size = 0;
      const take = (chunk: Buffer): void => {
        try {
          size += chunk.length;
          if (size > this.limit) throw this.#tooLarge();
          hold(chunk.length);
          chunks.push(chunk);
        } catch (refusal) {
          request.off("data", take);
          chunks.length = 0;
          reject(refusal);
        }
      };
      request.on("data", take).on("end", () => resolve(Buffer.concat(chunks.splice(0))));
      request.on("error", () => reject(new BatchRefusal("invalid_json", "The body was cut off.")));
    });
  }

  /** One at a time, since the size of a result is not known before it is in memory. */
  #decompress(sent: Buffer, encoding: string, hold: (bytes: number) => void): Promise<Buffer> {
    const decompress = DECOMPRESSORS.get(encoding);
    if (!decompress) throw new BatchRefusal("invalid_json", "Content-Encoding may be gzip, deflate or br.");
    const done = this.#decompressing.then(async () => {
      const body = await decompress(sent, { maxOutputLength: this.limit }).catch((error: unknown) => {
        if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw this.#tooLarge();
        throw new BatchRefusal("invalid_json", `The body is not ${encoding}, as Content-Encoding says.`);
      });
      hold(body.length);
      return body;
    });
    this.#decompressing = done.then(Boolean, Boolean);
    return done;
  }

  #tooLarge(): BatchRefusal {
    return new BatchRefusal(
      "payload_too_large",
      `A batch may be ${formatBytes(this.limit)}, before and after decompression.`,
    );
  }
}
