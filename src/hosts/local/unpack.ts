import { createWriteStream } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import { extract } from "tar";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { codeOf, messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { formatBytes } from "../../formats/size.ts";
import { confined } from "../files.ts";
import { makeFolder, refuseFor } from "./files.ts";

/** A framework unpacks to about 50 MB. */
const LARGEST = 1024 ** 3;
const FILE_TYPE = 0o170000;
const LINK_TYPE = 0o120000;

type Admit = (name: string, size: number, isLink: boolean) => string;

/** Checks each entry before any of it is written, and returns its plain path. */
function gatekeeper(): Admit {
  let total = 0;
  return (name, size, isLink) => {
    total += size;
    if (isLink) throw new Error(`${name} is a link or a device`);
    if (total > LARGEST) throw new Error(`it holds more than ${formatBytes(LARGEST)}`);
    return confined(name);
  };
}

async function unzipEntry(zip: ZipFile, entry: Entry, folder: string, admit: Admit): Promise<void> {
  const mode = entry.externalFileAttributes >>> 16;
  const target = join(
    folder,
    admit(entry.fileName, entry.uncompressedSize, (mode & FILE_TYPE) === LINK_TYPE),
  );
  if (entry.fileName.endsWith("/")) return;
  await makeFolder(dirname(target));
  const source = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  let sum = 0;
  async function* summed(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
  }
  await pipeline(source, summed, createWriteStream(target, { mode: mode & 0o111 ? 0o755 : 0o644 }));
  if (sum !== entry.crc32) throw new Error(`${entry.fileName} is damaged`);
}

async function unzip(archive: string, folder: string, admit: Admit): Promise<void> {
  const zip = await promisify<string, Options, ZipFile>(yauzl.open)(archive, { lazyEntries: true });
  await new Promise<void>((resolve, reject) => {
    zip.on("entry", (entry: Entry) =>
      unzipEntry(zip, entry, folder, admit).then(() => zip.readEntry(), reject),
    );
    zip.on("end", resolve).on("error", reject).readEntry();
  }).finally(() => zip.close());
}

async function untar(archive: string, folder: string, admit: Admit): Promise<void> {
  const faults: unknown[] = [];
  await extract({
    file: archive,
    cwd: folder,
    strict: true,
    preserveOwner: false,
    filter(name, entry) {
      try {
        admit(name, entry.size, !("type" in entry && /^(File|OldFile|Directory)$/.test(entry.type)));
      } catch (error) {
        faults.push(error);
      }
      return faults.length === 0;
    },
  });
  if (faults.length > 0) throw faults[0];
}

export async function unpack(archive: string, folder: string): Promise<void> {
  try {
    await makeFolder(folder);
    await (archive.endsWith(".zip") ? unzip : untar)(archive, folder, gatekeeper());
  } catch (error) {
    if (codeOf(error) === "ENOSPC") refuseFor(folder)(error);
    const cause = messageOf(error).replace(/\.$/, "");
    throw new Refusal("invalid_input", `${basename(archive)} cannot be unpacked: ${cause}.`);
  }
}
