import {
  chown,
  constants,
  copyFile,
  lstat,
  mkdir,
  open,
  readdir,
  readFile,
  realpath,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { codeOf, ifMissing, messageOf } from "../../core/errors.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import { confined, type FileEntry, type Files, outside, partialOf, tooLarge } from "../files.ts";

async function entryOf(path: string): Promise<FileEntry | undefined> {
  const found = await stat(path).catch(ifMissing);
  if (!found) return undefined;
  const kind = found.isDirectory() ? "folder" : "file";
  return { name: basename(path), kind, size: found.size, modifiedAt: found.mtime };
}

/** Root must not leave files that the game's own user cannot change. */
async function ownerFor(folder: string): Promise<{ uid: number; gid: number } | undefined> {
  return process.getuid?.() === 0 ? stat(folder).then(({ uid, gid }) => ({ uid, gid })) : undefined;
}

export async function makeFolder(folder: string): Promise<void> {
  if (await entryOf(folder)) return;
  await makeFolder(dirname(folder));
  await mkdir(folder, { recursive: true });
  const owner = await ownerFor(dirname(folder));
  if (owner) await chown(folder, owner.uid, owner.gid);
}

/** The copy is on disk when this returns, with the mode and the time of the original. */
export async function copyDurably(source: string, target: string): Promise<void> {
  const { atimeMs, mtimeMs } = await stat(source);
  // What is there may be a hard link, whose other name must not change.
  await rm(target, { force: true });
  await copyFile(source, target, constants.COPYFILE_FICLONE);
  const copy = await open(target, process.platform === "win32" ? "r+" : "r");
  try {
    const owner = await ownerFor(dirname(target));
    if (owner) await copy.chown(owner.uid, owner.gid);
    await copy.utimes(atimeMs / 1000, mtimeMs / 1000);
    await copy.sync();
  } finally {
    await copy.close();
  }
}

/** Turns a failure of the file system into a refusal that names the path. */
export function refuseFor(path: string): (error: unknown) => never {
  return (error) => {
    if (isRefusal(error) || !/^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
    throw new Refusal(
      "host_failed",
      `${path} could not be used: ${messageOf(error).replace(/, \w+ '.*/s, "")}.`,
    );
  };
}

export class LocalFiles implements Files {
  constructor(private readonly root: string) {}

  read(path: string, limitBytes: number): Promise<Buffer | undefined> {
    return this.#at(path, async (real) => {
      if (((await entryOf(real))?.size ?? 0) <= limitBytes) return readFile(real).catch(ifMissing);
      throw tooLarge(path, limitBytes);
    });
  }

  write(path: string, data: Buffer): Promise<void> {
    return this.#at(path, async (real) => {
      await makeFolder(dirname(real));
      const owner = (await entryOf(real)) ? undefined : await ownerFor(dirname(real));
      await writeFileAtomic(real, data, owner ? { chown: owner } : {});
    });
  }

  stat(path: string): Promise<FileEntry | undefined> {
    return this.#at(path, entryOf);
  }

  list(folder: string): Promise<FileEntry[]> {
    return this.#at(folder, async (real) => {
      const names = ((await readdir(real).catch(ifMissing)) ?? []).sort();
      const entries = await Promise.all(names.map((name) => entryOf(join(real, name))));
      return entries.filter((entry) => entry !== undefined);
    });
  }

  /** An update does hundreds of these while the game is down. It follows no link, so it need not look first. */
  async rename(from: string, to: string): Promise<void> {
    const [source, target] = [join(this.root, confined(from)), join(this.root, confined(to))];
    await rename(source, target)
      .catch(async (error: unknown) => {
        if (codeOf(error) !== "ENOENT") throw error;
        await makeFolder(dirname(target));
        await rename(source, target);
      })
      .catch(async (error: unknown) => {
        if (codeOf(error) !== "EXDEV") throw error;
        await makeFolder(dirname(target));
        await copyDurably(source, partialOf(target));
        await rename(partialOf(target), target);
        await rm(source);
      })
      .catch(refuseFor(from));
  }

  remove(path: string): Promise<void> {
    return this.#at(path, async (real) => {
      if (relative(this.root, real) === "") throw outside(path);
      await rm(real, { recursive: true, force: true });
    });
  }

  /** Owners link whole folders to other disks, so those are followed. A linked file must stay inside. */
  async #at<Result>(path: string, act: (real: string) => Promise<Result>): Promise<Result> {
    const real = join(this.root, confined(path));
    try {
      if ((await lstat(real).catch(ifMissing))?.isSymbolicLink() && (await entryOf(real))?.kind === "file") {
        const [root, target] = await Promise.all([realpath(this.root), realpath(real)]);
        if (relative(root, target).startsWith("..")) throw outside(path);
      }
      return await act(real);
    } catch (error) {
      return refuseFor(path)(error);
    }
  }
}
