import { posix } from "node:path";
import type { FileEntryWithStats, SFTPWrapper, Stats } from "ssh2";
import { codeOf, messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { forEachAtOnce } from "../../core/slots.ts";
import { partialOf } from "../files.ts";
import { ask, type Link } from "./link.ts";

const NO_SUCH_FILE = "2";
/** The most that every server takes in one request, and how many are under way together. */
const BLOCK = 32 * 1024;
const BLOCKS_AT_ONCE = 32;
const ROOT = "root";

function ifAbsent(error: unknown): undefined {
  if (codeOf(error) === NO_SUCH_FILE) return undefined;
  throw error;
}

/** ssh2 throws at once, and with no code, if the server lacks one of OpenSSH's extensions. */
function ifUnsupported(error: unknown): false {
  if (codeOf(error) === undefined) return false;
  throw error;
}

function blocksOf(length: number): number[] {
  return Array.from({ length: Math.ceil(length / BLOCK) }, (_, index) => index * BLOCK);
}

/** A machine's files over one SFTP session, by absolute paths. */
export class Disk {
  constructor(
    private readonly sftp: SFTPWrapper,
    private readonly home: string,
    private readonly user: string,
  ) {}

  /** Runs `act`, and turns the server's complaints into a refusal that names `subject`. */
  static use<Result>(link: Link, subject: string, act: (disk: Disk) => Promise<Result>): Promise<Result> {
    return link.use(({ sftp, home }) =>
      act(new Disk(sftp, home, link.config.user)).catch((error: unknown) => {
        if (!/^\d$/.test(codeOf(error) ?? "")) throw error;
        throw new Refusal(
          "host_failed",
          `${subject} could not be used on ${link.address}: ${messageOf(error)}.`,
        );
      }),
    );
  }

  /** As `path.resolve`, with `~` for the login's folder. */
  resolve(...segments: string[]): string {
    return posix.resolve("/", ...segments.map((segment) => segment.replace(/^~(?=\/|$)/, () => this.home)));
  }

  stat(path: string, links: "stat" | "lstat" = "stat"): Promise<Stats | undefined> {
    return ask<Stats>((done) => this.sftp[links](path, done)).catch(ifAbsent);
  }

  /** The path need not exist yet. */
  async realPath(path: string): Promise<string> {
    if (path === "/" || (await this.stat(path))) return ask<string>((done) => this.sftp.realpath(path, done));
    return posix.join(await this.realPath(posix.dirname(path)), posix.basename(path));
  }

  /** Links are not followed. */
  async entries(folder: string): Promise<FileEntryWithStats[]> {
    return (await ask<FileEntryWithStats[]>((done) => this.sftp.readdir(folder, done)).catch(ifAbsent)) ?? [];
  }

  /** Infinite if the server does not say. */
  async freeBytes(path: string): Promise<number> {
    if (path !== "/" && !(await this.stat(path))) return this.freeBytes(posix.dirname(path));
    const found = await ask<{ f_bavail: number; f_frsize: number }>((done) =>
      this.sftp.ext_openssh_statvfs(path, done),
    ).catch(ifUnsupported);
    return found ? Number(found.f_bavail) * Number(found.f_frsize) : Number.POSITIVE_INFINITY;
  }

  /** The first `size` bytes, or as many as there are. */
  async *read(path: string, size: number): AsyncGenerator<Buffer> {
    const handle = await ask<Buffer>((done) => this.sftp.open(path, "r", done));
    const readBlock = async (start: number): Promise<Buffer> => {
      const block = Buffer.allocUnsafe(Math.min(BLOCK, size - start));
      let filled = 0;
      for (let got = 1; got > 0 && filled < block.length; filled += got)
        got = await ask<number>((done) =>
          this.sftp.read(handle, block, filled, block.length - filled, start + filled, done),
        );
      return block.subarray(0, filled);
    };
    try {
      for (const starts = blocksOf(size); starts.length > 0; )
        yield Buffer.concat(await Promise.all(starts.splice(0, BLOCKS_AT_ONCE).map(readBlock)));
    } finally {
      await ask((done) => this.sftp.close(handle, done));
    }
  }

  /** Writes beside the file and renames. It keeps the owner of the file that is there, and its mode unless `like` has one. */
  async write(
    path: string,
    chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
    like?: Partial<Pick<Stats, "mode" | "atime" | "mtime">>,
  ): Promise<void> {
    const { sftp } = this;
    const partial = partialOf(path);
    const [folder, old] = await Promise.all([
      this.makeFolder(posix.dirname(path)),
      this.stat(path),
      this.remove(partial),
    ]);
    const mode = ((like ?? old)?.mode ?? 0o644) & 0o777;
    const handle = await ask<Buffer>((done) => sftp.open(partial, "w", { mode }, done));
    try {
      let position = 0;
      for await (const chunk of chunks) {
        await forEachAtOnce(blocksOf(chunk.length), BLOCKS_AT_ONCE, (start) =>
          ask((done) =>
            sftp.write(handle, chunk, start, Math.min(BLOCK, chunk.length - start), position + start, done),
          ),
        );
        position += chunk.length;
      }
      await ask((done) => sftp.ext_openssh_fsync(handle, done)).catch(ifUnsupported);
      await ask((done) => sftp.close(handle, done));
      // Rented hosts often forbid this, and the contents matter more.
      if (like ?? old)
        await ask((done) => sftp.setstat(partial, { ...like, mode }, done)).catch(() => undefined);
      await this.#handOver(partial, old ?? folder);
      await this.rename(partial, path);
    } catch (error) {
      await Promise.allSettled([ask((done) => sftp.close(handle, done)), this.remove(partial)]);
      throw error;
    }
  }

  /** Plain SFTP cannot rename over a file, so there the old one steps aside until the new one is in place. */
  async rename(from: string, to: string): Promise<void> {
    const { sftp } = this;
    if ((await ask((done) => sftp.ext_openssh_rename(from, to, done)).catch(ifUnsupported)) !== false) return;
    const plainly = (source: string, target: string): Promise<void> =>
      ask((done) => sftp.rename(source, target, done));
    if (!(await this.stat(from)) || !(await this.stat(to))?.isFile()) return plainly(from, to);
    const old = `${to}.garrison-old`;
    await this.remove(old);
    await plainly(to, old);
    await plainly(from, to).catch((error: unknown) => plainly(old, to).then(() => Promise.reject(error)));
    await this.remove(old);
  }

  async remove(path: string): Promise<void> {
    const found = await this.stat(path, "lstat");
    if (!found) return;
    if (!found.isDirectory()) return ask((done) => this.sftp.unlink(path, done)).catch(ifAbsent);
    await forEachAtOnce(await this.entries(path), 16, ({ filename }) => this.remove(`${path}/${filename}`));
    await ask((done) => this.sftp.rmdir(path, done));
  }

  async makeFolder(folder: string): Promise<Stats | undefined> {
    const found = await this.stat(folder);
    if (found || folder === "/") return found;
    const parent = await this.makeFolder(posix.dirname(folder));
    await ask((done) => this.sftp.mkdir(folder, done)).catch(async (error: unknown) => {
      if (!(await this.stat(folder))) throw error;
    });
    await this.#handOver(folder, parent);
    return parent;
  }

  /** Root must not leave files that the game's own user cannot change. */
  async #handOver(path: string, owner: Stats | undefined): Promise<void> {
    if (this.user === ROOT && owner?.uid)
      await ask((done) => this.sftp.chown(path, owner.uid, owner.gid, done));
  }
}
