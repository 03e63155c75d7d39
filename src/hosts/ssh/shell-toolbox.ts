import { HOUR } from "../../core/clock.ts";
import type { ProgramResult } from "../../core/programs.ts";
import { confined } from "../files.ts";
import { byPath, type ProgramCall, type TreeFile } from "../toolbox.ts";
import type { Link } from "./link.ts";
import { SftpToolbox } from "./sftp-toolbox.ts";
import type { Shell } from "./shell.ts";

/** Runs a command, and forgives it for files that vanish under it and for links that lead in a circle. */
const FORGIVING = `forgiving() {
  { complaints=$(LC_ALL=C "$@" 2>&1 >&4) && return; } 4>&1
  [ -n "$complaints" ] || return
  ! printf '%s\\n' "$complaints" | grep -v -e 'cannot stat.*No such file' -e "^\\(find\\|sha256sum\\|chown\\):.*No such file" \\
    -e 'failed to get attributes.*No such file' -e 'File system loop' >&2
}`;

const WALK = `[ -d "$1" ] || exit 0
cd "$1" && forgiving find -L . -type f -printf '%s %T@ %P\\0'`;

const CHECKSUMS = `[ -d "$1" ] || exit 0
cd "$1" && shift && printf '%s\\0' "$@" | forgiving xargs -0 sha256sum -z --`;

/**
 * The folders are made first, since `cp` fails if another copy makes one at the same moment. What is in the way may
 * be a hard link, whose other name must not change. Root leaves the files to the folder's owner.
 */
const COPY = `[ -d "$1" ] || exit 0
cd "$1" && to=$2 && how=$3 && shift 3 || exit
printf '%s\\0' "$@" | xargs -0 dirname -z -- | uniq -z | { cd "$to" && xargs -0 mkdir -p --; } || exit
copy() { flag=$1; shift; printf '%s\\0' "$@" | forgiving xargs -0 cp "$flag" --preserve=mode,timestamps --parents --remove-destination -t "$to" --; }
{ [ "$how" = link ] && copy -lL "$@" 2>/dev/null; } || copy -L "$@" || exit
[ "$(id -u)" != 0 ] || forgiving chown -R --from=0 --reference="$to" "$to" || exit
printf '%s\\0' "$@" | { cd "$to" && xargs -0 sync -- 2>/dev/null; true; }`;

/** The lock waits out a run that the machine still takes for connected. */
const RUN = `cd "$1" && shift || exit
command -v "$1" >/dev/null || { echo "$1 was not found" >&2; exit 127; }
HOME=$PWD flock -o .garrison-lock "$@"`;

/** Works on the machine itself, so that no world and no game passes through the connection. */
export class ShellToolbox extends SftpToolbox {
  constructor(
    connection: Link,
    directory: string,
    private readonly shell: Shell,
  ) {
    super(connection, directory);
  }

  override async walk(folder: string): Promise<TreeFile[]> {
    const records = await this.#output(`Listing ${folder}`, WALK, folder, []);
    const files = Array.from(records.matchAll(/(\d+) (\S+) ([^\0]+)\0/g), ([, size, seconds, path = ""]) => ({
      path,
      size: Number(size),
      modifiedMs: Number(seconds) * 1000,
    }));
    return byPath(files);
  }

  override copy(from: string, to: string, paths: readonly string[], signal?: AbortSignal): Promise<void> {
    return this.#copy("copy", from, to, paths, signal);
  }

  override link(from: string, to: string, paths: readonly string[]): Promise<void> {
    return this.#copy("link", from, to, paths);
  }

  override async checksums(
    folder: string,
    paths: readonly string[],
    signal?: AbortSignal,
  ): Promise<Map<string, string>> {
    if (paths.length === 0) return new Map();
    // The ./ keeps a file that is called "-" from meaning standard input.
    const named = new Map(paths.map((path) => [`./${confined(path)}`, path]));
    const records = await this.#output(`Reading ${folder}`, CHECKSUMS, folder, [...named.keys()], signal);
    return new Map(
      Array.from(records.matchAll(/(\w{64}) .([^\0]+)\0/g), ([, sum = "", name = ""]) => [
        named.get(name) ?? name,
        sum,
      ]),
    );
  }

  override async run({ program, args, home, timeoutMs, signal }: ProgramCall): Promise<ProgramResult> {
    const words = await this.within(home, async (disk, real) => {
      await disk.makeFolder(real);
      const file = program.includes("/") ? disk.resolve(this.directory, program) : program;
      return [
        real,
        file,
        ...args.map((word) => (word.startsWith(`${this.home}/`) ? disk.resolve(word) : word)),
      ];
    });
    return this.shell.run(RUN, words, { timeoutMs, signal, tether: true });
  }

  async #copy(
    how: "copy" | "link",
    from: string,
    to: string,
    paths: readonly string[],
    signal?: AbortSignal,
  ): Promise<void> {
    if (paths.length === 0) return;
    const plain = paths.map((path) => `./${confined(path)}`);
    const target = await this.within(to, (disk, real) => disk.makeFolder(real).then(() => real));
    await this.#output(`Copying to ${to}`, COPY, from, [target, how, ...plain], signal);
  }

  async #output(
    what: string,
    script: string,
    folder: string,
    args: readonly string[],
    signal?: AbortSignal,
  ): Promise<string> {
    const real = await this.within(folder, async (_, path) => path);
    return this.shell.output(what, `${FORGIVING}\n${script}`, [real, ...args], {
      timeoutMs: 2 * HOUR,
      tether: true,
      signal,
    });
  }
}
