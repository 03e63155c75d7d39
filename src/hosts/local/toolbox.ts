import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { link, readdir, realpath, rm, stat, statfs } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { codeOf, ifMissing } from "../../core/errors.ts";
import type { ProgramResult, RunProgram } from "../../core/programs.ts";
import { forEachAtOnce } from "../../core/slots.ts";
import { confined, type Files } from "../files.ts";
import { byPath, type ProgramCall, type Toolbox, type TreeFile } from "../toolbox.ts";
import { copyDurably, LocalFiles, makeFolder, refuseFor } from "./files.ts";

const AT_ONCE = 4;
const INHERITED = /^(PATH|PATHEXT|LANG|TZ|TEMP|TMP|TMPDIR|SYSTEMROOT|COMSPEC|HTTPS?_PROXY|NO_PROXY)$/i;

/** Nothing is still being written when it rejects, so that the caller can clear up. */
async function forEachPath(
  paths: readonly string[],
  act: (path: string) => Promise<unknown>,
  signal?: AbortSignal,
): Promise<void> {
  await forEachAtOnce(
    paths,
    AT_ONCE,
    (path) => act(confined(path)).catch(ifMissing).catch(refuseFor(path)),
    signal,
  );
}

/** Linked folders are followed, unless they lead back to one above. */
async function filesBelow(folder: string, prefix: string, above: readonly string[]): Promise<TreeFile[]> {
  const real = await realpath(folder).catch(ifMissing);
  if (!real || above.includes(real)) return [];
  const found = ((await readdir(real).catch(ifMissing)) ?? []).map(async (name): Promise<TreeFile[]> => {
    const entry = await stat(join(real, name)).catch(ifMissing);
    if (entry?.isDirectory()) return filesBelow(join(real, name), `${prefix}${name}/`, [...above, real]);
    return entry?.isFile() ? [{ path: prefix + name, size: entry.size, modifiedMs: entry.mtimeMs }] : [];
  });
  return (await Promise.all(found)).flat();
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

export class LocalToolbox implements Toolbox {
  readonly machine: string;
  readonly platform: Toolbox["platform"] = process.platform === "win32" ? "windows" : "linux";

  constructor(
    private readonly directory: string,
    readonly home: string,
    private readonly runProgram: RunProgram,
  ) {
    this.machine = `local:${home}`;
  }

  filesIn(folder: string): Files {
    return new LocalFiles(this.#at(folder));
  }

  async locate(path: string): Promise<string> {
    const whole = this.#at(path);
    const found = await realpath(whole).catch(() => undefined);
    if (found || dirname(whole) === whole) return (found ?? whole).replaceAll(sep, "/");
    return `${(await this.locate(dirname(whole))).replace(/\/$/, "")}/${basename(whole)}`;
  }

  async walk(folder: string): Promise<TreeFile[]> {
    return byPath(await filesBelow(this.#at(folder), "", []).catch(refuseFor(folder)));
  }

  copy(from: string, to: string, paths: readonly string[], signal?: AbortSignal): Promise<void> {
    const copyOne = async (path: string): Promise<void> => {
      await makeFolder(dirname(this.#at(to, path)));
      await copyDurably(this.#at(from, path), this.#at(to, path));
    };
    return forEachPath(paths, copyOne, signal);
  }

  link(from: string, to: string, paths: readonly string[]): Promise<void> {
    return forEachPath(paths, async (path) => {
      const [source, target] = [this.#at(from, path), this.#at(to, path)];
      await makeFolder(dirname(target));
      await rm(target, { force: true });
      await link(source, target).catch((error: unknown) =>
        codeOf(error) === "ENOENT" ? undefined : copyDurably(source, target),
      );
    });
  }

  async checksums(
    folder: string,
    paths: readonly string[],
    signal?: AbortSignal,
  ): Promise<Map<string, string>> {
    const sums = new Map<string, string>();
    const sumOne = async (path: string): Promise<void> => {
      const hash = createHash("sha256");
      for await (const chunk of createReadStream(this.#at(folder, path), { highWaterMark: 1 << 18 }))
        hash.update(chunk);
      sums.set(path, hash.digest("hex"));
    };
    await forEachPath(paths, sumOne, signal);
    return sums;
  }

  async freeBytes(folder: string): Promise<number> {
    const { bavail, bsize } = await statfs(nearestExisting(this.#at(folder))).catch(refuseFor(folder));
    return bavail * bsize;
  }

  async unpack(archive: string, folder: string): Promise<void> {
    const { unpack } = await import("./unpack.ts");
    await unpack(this.#at(archive), this.#at(folder));
  }

  async run({ program, args, home, timeoutMs, signal }: ProgramCall): Promise<ProgramResult> {
    await makeFolder(home).catch(refuseFor(home));
    const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
    const env = { ...Object.fromEntries(inherited), HOME: home };
    const file = /[/\\]/.test(program) ? this.#at(program) : program;
    const result = await this.runProgram(file, args, { cwd: home, env, timeout: timeoutMs, signal });
    signal?.throwIfAborted();
    return result;
  }

  #at(...segments: string[]): string {
    return resolve(this.directory, ...segments);
  }
}
