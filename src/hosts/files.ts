import { posix } from "node:path";
import { Refusal } from "../core/refusal.ts";
import { truncate } from "../formats/text.ts";

export interface FileEntry {
  readonly name: string;
  readonly kind: "file" | "folder";
  readonly size: number;
  readonly modifiedAt: Date;
}

/** A server's folder, wherever it is. Paths are relative to it, use `/`, and cannot lead out of it. */
export interface Files {
  /** Undefined if there is no such file. A file over the limit is refused before it is read. */
  read(path: string, limitBytes: number): Promise<Buffer | undefined>;
  /** Makes the folders above it. After a crash the file is wholly old or wholly new. */
  write(path: string, data: Buffer): Promise<void>;
  stat(path: string): Promise<FileEntry | undefined>;
  /** By name. A folder that is not there is empty. */
  list(folder: string): Promise<FileEntry[]>;
  /** Makes the folders above `to`, and replaces a file that is there. Between disks, a crash can leave both. */
  rename(from: string, to: string): Promise<void>;
  /** A file, or a folder with all that is in it. It is no fault if it is not there. */
  remove(path: string): Promise<void>;
}

export function outside(path: string): Refusal {
  return new Refusal("invalid_input", `"${truncate(path, 100)}" leads out of the server's folder.`);
}

/** The plain form of a relative path. One that is absolute or climbs out is refused. */
export function confined(path: string): string {
  const plain = posix.normalize(path.replaceAll("\\", "/"));
  if (/^(\/|[A-Za-z]:|\.\.(\/|$))|\0/.test(plain)) throw outside(path);
  return plain;
}

export function tooLarge(path: string, limitBytes: number): Refusal {
  return new Refusal("invalid_input", `${path} is larger than the limit of ${limitBytes / 1024 / 1024} MB.`);
}

/** Where a file is written before it takes its place. The name is fixed, so that a repeat clears up after a crash. */
export function partialOf(path: string): string {
  return `${path}.garrison-partial`;
}
