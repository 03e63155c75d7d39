const HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const NOTHING = -1;
const POSTGRES_EPOCH = Date.UTC(2000, 0, 1);
const WORD = 2 ** 32;

/** Writes the input of `COPY … FROM STDIN (FORMAT binary)`, which Postgres stores without parsing. */
export class BinaryCopy {
  #bytes: Buffer;
  #length = 0;

  /** It writes into `room`, and moves to a larger buffer if that is not enough. */
  constructor(room: Buffer) {
    this.#bytes = room;
    this.fields(HEADER);
  }

  row(fields: number): this {
    this.#length = this.#room(2).writeInt16BE(fields, this.#length);
    return this;
  }

  integer(value: number): this {
    return this.#word(4).#word(value);
  }

  /** From milliseconds. Microseconds would be too many for a number, so the two halves are multiplied apart. */
  timestamp(ms: number): this {
    const since = ms - POSTGRES_EPOCH;
    const high = Math.floor(since / WORD);
    const low = (since - high * WORD) * 1000;
    return this.#word(8)
      .#word(high * 1000 + Math.floor(low / WORD))
      .#word(low);
  }

  /** From 32 hexadecimal digits. */
  uuid(hex: string): this {
    this.#word(16);
    this.#length += this.#room(16).write(hex, this.#length, "hex");
    return this;
  }

  /** Returns the fields as they were written, for later rows that hold the same. */
  texts(values: readonly (string | undefined)[]): Uint8Array {
    const start = this.#length;
    for (const value of values) {
      const size = value === undefined ? NOTHING : Buffer.byteLength(value);
      this.#word(size);
      if (value) this.#length += this.#room(size).write(value, this.#length);
    }
    return this.#bytes.subarray(start, this.#length);
  }

  /** A text that is in bytes already. */
  utf8(bytes: Uint8Array): this {
    return this.#word(bytes.length).fields(bytes);
  }

  /** Adds fields that `texts` returned. */
  fields(recorded: Uint8Array): this {
    this.#room(recorded.length).set(recorded, this.#length);
    this.#length += recorded.length;
    return this;
  }

  end(): Buffer {
    return this.row(NOTHING).#bytes.subarray(0, this.#length);
  }

  #word(value: number): this {
    this.#length = this.#room(4).writeInt32BE(value | 0, this.#length);
    return this;
  }

  #room(size: number): Buffer {
    if (this.#length + size > this.#bytes.length)
      this.#bytes = Buffer.concat([this.#bytes.subarray(0, this.#length)], 2 * (this.#length + size));
    return this.#bytes;
  }
}
