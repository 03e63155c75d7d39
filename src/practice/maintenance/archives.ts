import { crc32, gzipSync } from "node:zlib";
import { Header } from "tar";

export type Contents = Readonly<Record<string, string>>;

const BLOCK = 512;

/** Little-endian numbers, each with its width in bytes. */
function fields(...values: (readonly [value: number, width: number])[]): Buffer {
  return Buffer.concat(
    values.map(([value, width]) => {
      const field = Buffer.alloc(width);
      field.writeUIntLE(value, 0, Math.min(width, 4));
      return field;
    }),
  );
}

/** Uncompressed, and with its names as they are given, so that it can also be an archive that no library would write. */
export function zipOf(contents: Contents): Buffer {
  const [entries, index]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(contents)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const sizes = fields([crc32(data), 4], [data.length, 4], [data.length, 4], [name.length, 2], [0, 2]);
    const about = Buffer.concat([fields([20, 2], [0, 8]), sizes]);
    const entry = Buffer.concat([fields([0x04034b50, 4]), about, name, data]);
    index.push(Buffer.concat([fields([0x02014b50, 4], [20, 2]), about, fields([0, 10], [offset, 4]), name]));
    entries.push(entry);
    offset += entry.length;
  }
  const directory = Buffer.concat(index);
  const count = [index.length, 2] as const;
  const end = fields([0x06054b50, 4], [0, 4], count, count, [directory.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...entries, directory, end]);
}

export function tarballOf(contents: Contents): Buffer {
  const entries = Object.entries(contents).map(([path, text]) => {
    const size = Buffer.byteLength(text);
    const entry = Buffer.alloc(BLOCK + Math.ceil(size / BLOCK) * BLOCK);
    new Header({ path, size, mode: 0o644, type: "File", mtime: new Date(0) }).encode(entry);
    entry.write(text, BLOCK);
    return entry;
  });
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(2 * BLOCK)]));
}
