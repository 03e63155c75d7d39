import { z } from "zod";
import { Refusal } from "../../core/refusal.ts";

const named = { schema: z.string(), name: z.string() };

/**
 * A backup is a gzip stream. Its first line is this header as JSON. Then comes each of the header's tables in
 * Postgres's own COPY text, ended by a line that holds only `\.`.
 */
const headerSchema = z.object({
  format: z.literal("garrison-backup"),
  formatVersion: z.number(),
  garrison: z.string(),
  createdAt: z.string(),
  /** How many of Garrison's migrations the tables had been through. */
  migrations: z.number(),
  tables: z.array(z.object({ ...named, columns: z.array(z.string()).readonly() })),
  partitions: z.array(
    z.object({ ...named, parent: z.string(), bound: z.string(), key: z.string().nullable() }),
  ),
  sequences: z.array(z.object({ ...named, value: z.string() })),
});

export type Header = z.infer<typeof headerSchema>;

export const FORMAT_VERSION = 1;
export const END_OF_TABLE = "\\.\n";

const LONGEST_HEADER = 16 * 1024 * 1024;
/** COPY doubles every backslash in data, so no row can look like this. */
const TERMINATOR = Buffer.from(`\n${END_OF_TABLE}`);

export function damaged(): Refusal {
  return new Refusal(
    "invalid_input",
    "The file is not a Garrison backup, or is damaged. Nothing was changed.",
  );
}

/** Reads the unpacked stream section by section, holding little of it at a time. */
export class SectionReader {
  /** Always begins with the line end before what is unread, so that an empty table ends like any other. */
  #held: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  async header(): Promise<Header> {
    while (!this.#held.includes("\n")) {
      if (this.#held.length > LONGEST_HEADER || !(await this.#more())) throw damaged();
    }
    const end = this.#held.indexOf("\n");
    const line = String(this.#held.subarray(0, end));
    this.#held = this.#held.subarray(end);
    try {
      return headerSchema.parse(JSON.parse(line));
    } catch {
      throw damaged();
    }
  }

  async *table(): AsyncGenerator<Buffer> {
    for (;;) {
      const end = this.#held.indexOf(TERMINATOR);
      const last = end >= 0 ? end : Math.max(0, this.#held.length - TERMINATOR.length);
      if (last > 0) yield this.#held.subarray(1, last + 1);
      this.#held = this.#held.subarray(end >= 0 ? end + TERMINATOR.length - 1 : last);
      if (end >= 0) return;
      if (!(await this.#more())) throw damaged();
    }
  }

  /** Reading to the very end is what makes gzip check its checksum. */
  async end(): Promise<void> {
    if ((await this.#more()) || this.#held.length > 1) throw damaged();
  }

  async #more(): Promise<boolean> {
    const { done, value } = await this.chunks.next().catch(() => Promise.reject(damaged()));
    if (!done) this.#held = Buffer.concat([this.#held, value]);
    return !done;
  }
}
