import { createHash } from "node:crypto";
import { mkdtemp, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { type ProgramResult, runProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { forEachAtOnce } from "../../core/slots.ts";
import { confined, type Files } from "../files.ts";
import { LocalToolbox } from "../local/toolbox.ts";
import { byPath, type ProgramCall, type Toolbox, type TreeFile } from "../toolbox.ts";
import { Disk } from "./disk.ts";
import { SftpFiles } from "./files.ts";
import type { Link } from "./link.ts";

const AT_ONCE = 8;

/** Linked folders are followed, unless they lead back to one above. */
async function filesBelow(
  disk: Disk,
  folder: string,
  prefix: string,
  above: readonly string[],
): Promise<TreeFile[]> {
  const real = await disk.realPath(folder);
  const files: TreeFile[] = [];
  await forEachAtOnce(
    above.includes(real) ? [] : await disk.entries(real),
    AT_ONCE,
    async ({ filename, attrs }) => {
      const [path, whole] = [prefix + filename, `${real}/${filename}`];
      const found = attrs.isSymbolicLink() ? await disk.stat(whole) : attrs;
      if (found?.isFile()) files.push({ path, size: found.size, modifiedMs: found.mtime * 1000 });
      if (found?.isDirectory())
        for (const file of await filesBelow(disk, whole, `${path}/`, [...above, real])) files.push(file);
    },
  );
  return files;
}

/** For a host with no shell. Whatever is copied or summed passes through Garrison. */
export class SftpToolbox implements Toolbox {
  readonly machine: string;
  readonly platform: Toolbox["platform"] = "linux";
  readonly home: string;

  constructor(
    protected readonly connection: Link,
    protected readonly directory: string,
  ) {
    this.home = connection.config.dataDirectory;
    this.machine = `${connection.config.user}@${connection.address}:${this.home}`;
  }

  filesIn(folder: string): Files {
    return new SftpFiles(this.connection, [this.directory, folder], undefined);
  }

  locate(path: string): Promise<string> {
    return this.within(path, (disk, real) => disk.realPath(real));
  }

  async walk(folder: string): Promise<TreeFile[]> {
    return byPath(await this.within(folder, (disk, real) => filesBelow(disk, real, "", [])));
  }

  copy(from: string, to: string, paths: readonly string[], signal?: AbortSignal): Promise<void> {
    const copyOne = (path: string): Promise<void> =>
      this.within(`${from}/${confined(path)}`, async (disk, source) => {
        const found = await disk.stat(source);
        if (!found) return;
        const { mode, atime, mtime, size } = found;
        const target = disk.resolve(this.directory, `${to}/${confined(path)}`);
        await disk.write(target, disk.read(source, size), { mode, atime, mtime });
      });
    return forEachAtOnce(paths, AT_ONCE, copyOne, signal);
  }

  link(from: string, to: string, paths: readonly string[]): Promise<void> {
    return this.copy(from, to, paths);
  }

  async checksums(
    folder: string,
    paths: readonly string[],
    signal?: AbortSignal,
  ): Promise<Map<string, string>> {
    const sums = new Map<string, string>();
    const sumOne = (path: string): Promise<void> =>
      this.within(`${folder}/${confined(path)}`, async (disk, real) => {
        const found = await disk.stat(real);
        if (!found) return;
        const hash = createHash("sha256");
        for await (const chunk of disk.read(real, found.size)) hash.update(chunk);
        sums.set(path, hash.digest("hex"));
      });
    await forEachAtOnce(paths, AT_ONCE, sumOne, signal);
    return sums;
  }

  freeBytes(folder: string): Promise<number> {
    return this.within(folder, (disk, real) => disk.freeBytes(real));
  }

  /** Done on Garrison's machine, so that every host refuses the same archives and needs no program for it. */
  async unpack(archive: string, folder: string): Promise<void> {
    const scratch = await mkdtemp(join(tmpdir(), "garrison-unpack-"));
    const here = new LocalToolbox(scratch, scratch, runProgram);
    const name = posix.basename(archive);
    try {
      await this.within(archive, async (disk, real) =>
        writeFile(join(scratch, name), disk.read(real, (await disk.stat(real))?.size ?? 0)),
      );
      await here.unpack(name, "unpacked");
      await forEachAtOnce(await here.walk("unpacked"), AT_ONCE, ({ path }) =>
        this.within(`${folder}/${path}`, async (disk, real) => {
          const source = join(scratch, "unpacked", path);
          const mode = (await stat(source)).mode & 0o111 ? 0o755 : 0o644;
          await disk.write(real, [await readFile(source)], { mode });
        }),
      );
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }

  async run({ program }: ProgramCall): Promise<ProgramResult> {
    throw new Refusal(
      "unsupported",
      `${program} cannot be run on ${this.connection.address}, which offers only SFTP.`,
    );
  }

  protected within<Result>(
    path: string,
    act: (disk: Disk, real: string) => Promise<Result>,
  ): Promise<Result> {
    return Disk.use(this.connection, path, (disk) => act(disk, disk.resolve(this.directory, path)));
  }
}
