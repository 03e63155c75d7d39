import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Stats } from "ssh2";
import { HOUR } from "../../core/clock.ts";
import { codeOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { confined, type FileEntry, type Files, outside, tooLarge } from "../files.ts";
import { Disk } from "./disk.ts";
import type { Link } from "./link.ts";
import type { Shell } from "./shell.ts";

/** All that SFTP says of a rename between two disks. */
const FAILURE = "4";
const MOVE =
  'cp -pT -- "$1" "$2.garrison-partial" && sync -- "$2.garrison-partial" && mv -fT -- "$2.garrison-partial" "$2" && rm -- "$1"';

function entryOf(name: string, found: Stats): FileEntry {
  const kind = found.isDirectory() ? "folder" : "file";
  return { name, kind, size: found.size, modifiedAt: new Date(found.mtime * 1000) };
}

export class SftpFiles implements Files {
  /** `root` is a list of paths, each from the one before. */
  constructor(
    private readonly link: Link,
    private readonly root: readonly string[],
    private readonly shell: Shell | undefined,
  ) {}

  read(path: string, limitBytes: number): Promise<Buffer | undefined> {
    return this.#at(path, async (disk, real, found) => {
      if (found && found.size > limitBytes) throw tooLarge(path, limitBytes);
      if (found?.isDirectory()) throw new Refusal("host_failed", `${path} is a folder.`);
      return found && buffer(disk.read(real, found.size));
    });
  }

  write(path: string, data: Buffer): Promise<void> {
    return this.link.writes.run(() =>
      this.#at(path, async (disk, real, found) =>
        disk.write(found ? await disk.realPath(real) : real, [data]),
      ),
    );
  }

  stat(path: string): Promise<FileEntry | undefined> {
    return this.#at(path, async (_, real, found) => found && entryOf(posix.basename(real), found));
  }

  list(folder: string): Promise<FileEntry[]> {
    return this.#at(folder, async (disk, real) => {
      const entries = (await disk.entries(real)).map(async ({ filename, attrs }) => {
        const found = attrs.isSymbolicLink() ? await disk.stat(`${real}/${filename}`) : attrs;
        return found ? [entryOf(filename, found)] : [];
      });
      return (await Promise.all(entries)).flat().sort((a, b) => (a.name < b.name ? -1 : 1));
    });
  }

  rename(from: string, to: string): Promise<void> {
    return this.#at(from, (disk, source) =>
      this.#at(to, async (_, target) => {
        await disk.makeFolder(posix.dirname(target));
        await disk.rename(source, target).catch(async (error: unknown) => {
          if (codeOf(error) !== FAILURE || !this.shell) throw error;
          await this.shell.output(`Moving ${from}`, MOVE, [source, target], {
            timeoutMs: HOUR,
            tether: true,
          });
        });
      }),
    );
  }

  remove(path: string): Promise<void> {
    return this.#at(path, async (disk, real) => {
      if (real === disk.resolve(...this.root)) throw outside(path);
      await disk.remove(real);
    });
  }

  /** Owners link whole folders to other disks, so those are followed. A linked file must stay inside. */
  async #at<Result>(
    path: string,
    act: (disk: Disk, real: string, found: Stats | undefined) => Promise<Result>,
  ): Promise<Result> {
    const plain = confined(path);
    return Disk.use(this.link, path, async (disk) => {
      const root = disk.resolve(...this.root);
      const real = posix.resolve(root, plain);
      const itself = await disk.stat(real, "lstat");
      if (!itself?.isSymbolicLink()) return act(disk, real, itself);
      const found = await disk.stat(real);
      if (
        found?.isFile() &&
        posix.relative(await disk.realPath(root), await disk.realPath(real)).startsWith("..")
      )
        throw outside(path);
      return act(disk, real, found);
    });
  }
}
