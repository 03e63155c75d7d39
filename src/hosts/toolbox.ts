import type { ProgramResult } from "../core/programs.ts";
import type { Files } from "./files.ts";

export interface TreeFile {
  /** From the folder that was walked, with `/`. */
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
}

export interface ProgramCall {
  readonly program: string;
  readonly args: readonly string[];
  /** The program's home folder, which is made if it is not there. It inherits none of Garrison's secrets. */
  readonly home: string;
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

/**
 * The bulk work of updates, wipes and backups, done where the files are. Each call could be one shell command.
 * A folder is absolute, or relative to the server's folder. The `paths` are relative to that folder.
 */
export interface Toolbox {
  /** Equal for hosts that share a machine, and so a download. */
  readonly machine: string;
  readonly platform: "linux" | "windows";
  /** An absolute folder on the machine that is Garrison's own. */
  readonly home: string;
  filesIn(folder: string): Files;
  /** The absolute form of a path that need not exist yet, with its links resolved and with `/`. */
  locate(path: string): Promise<string>;
  /** Every file below a folder, by path. A folder that is not there is empty. */
  walk(folder: string): Promise<TreeFile[]>;
  /** Copies are on disk when it returns, with their mode and time. A file that has vanished is left out. */
  copy(from: string, to: string, paths: readonly string[], signal?: AbortSignal): Promise<void>;
  /** As `copy`, by hard links where that is possible. For files that are replaced, and never written in place. */
  link(from: string, to: string, paths: readonly string[]): Promise<void>;
  /** SHA-256 in hex, by path. A file that is not there is left out. */
  checksums(folder: string, paths: readonly string[], signal?: AbortSignal): Promise<Map<string, string>>;
  /** On the disk that holds, or would hold, the folder. */
  freeBytes(folder: string): Promise<number>;
  /** A `.zip` or a `.tar.gz`. Refuses one that is damaged, holds a link, or leads out of the folder. */
  unpack(archive: string, folder: string): Promise<void>;
  run(call: ProgramCall): Promise<ProgramResult>;
}

export function byPath(files: TreeFile[]): TreeFile[] {
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}
