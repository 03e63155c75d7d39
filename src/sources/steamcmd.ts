import { posix } from "node:path";
import { type Clock, HOUR, MINUTE, SECOND } from "../core/clock.ts";
import { complaintOf, type ProgramResult } from "../core/programs.ts";
import { Refusal } from "../core/refusal.ts";
import { findKeyValues, valueAt, wholeAt } from "../formats/key-values.ts";
import type { Files } from "../hosts/files.ts";
import type { Toolbox } from "../hosts/toolbox.ts";

const RUST_APP = "258550";
export const MANIFEST: string = `steamapps/appmanifest_${RUST_APP}.acf`;

export interface SteamBuild {
  readonly id: string;
  /** When Steam published it, in milliseconds. */
  readonly at: number | undefined;
}

export interface Installed {
  readonly id: string;
  /** When SteamCMD finished with it, in milliseconds. */
  readonly at: number;
  readonly bytes: number;
  readonly branch: string;
}

const TRIES = 4;
const FULLY_INSTALLED = "4";

/** Undefined unless the folder holds a whole build. */
export async function installedBuild(files: Files): Promise<Installed | undefined> {
  const state = findKeyValues((await files.read(MANIFEST, 1024 * 1024))?.toString() ?? "", "AppState");
  const id = valueAt(state, "buildid") ?? "";
  if (!/^[1-9]\d*$/.test(id) || valueAt(state, "stateflags") !== FULLY_INSTALLED) return undefined;
  const number = (key: string): number => wholeAt(state, key);
  const branch = valueAt(state, "userconfig", "betakey") || "public";
  return { id, branch, at: number("lastupdated") * SECOND, bytes: number("sizeondisk") };
}

export function parseAppInfo(output: string): SteamBuild | undefined {
  const branches = findKeyValues(output, "branches");
  const id = valueAt(branches, "public", "buildid") ?? "";
  const at = wholeAt(branches, "public", "timeupdated") * SECOND || undefined;
  return /^[1-9]\d*$/.test(id) ? { id, at } : undefined;
}

interface Failure {
  readonly cause: string;
  readonly lasting: boolean;
}

/** Exit codes are undocumented, and 0 has been seen after a failure, so the words count. */
export function failureOf(result: ProgramResult): Failure | undefined {
  const output = result.stdout + result.stderr;
  if (output.includes(`Success! App '${RUST_APP}'`)) return undefined;
  const state = /state is (0x[\da-f]+)/i.exec(output)?.[1]?.toLowerCase();
  if (state === "0x202" || state === "0x212")
    return { cause: `the disk is full (state ${state})`, lasting: true };
  if (state === "0x606") return { cause: `it cannot write to the disk (state ${state})`, lasting: true };
  if (state) return { cause: `the download did not finish (state ${state})`, lasting: false };
  return { cause: complaintOf(result), lasting: /was not found|EACCES/.test(result.stderr) };
}

/** One machine's SteamCMD, and the staging copy that it keeps for all the servers there. */
export class SteamCmd {
  readonly staging: string;
  readonly #home: string;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly toolbox: Toolbox,
    private readonly program: string,
    private readonly clock: Clock,
  ) {
    this.staging = `${toolbox.home}/steam/rust`;
    this.#home = `${toolbox.home}/steam/home`;
  }

  latestBuild(signal?: AbortSignal): Promise<SteamBuild> {
    return this.#inTurn(async () => {
      await this.#forgetAppInfo();
      const ask = ["+app_info_update", "1", "+app_info_request", RUST_APP, "+app_info_print", RUST_APP];
      const result = await this.#run(["+login", "anonymous", ...ask], 3 * MINUTE, signal);
      const build = parseAppInfo(result.stdout);
      if (build) return build;
      throw new Refusal("unavailable", `SteamCMD named no build: ${complaintOf(result)}.`);
    });
  }

  /** Brings the staging copy up to a build, or past it, and holds it still for as long as `use` runs. */
  withBuild<Result>(
    wanted: Pick<SteamBuild, "id">,
    progress: { readonly signal: AbortSignal; note(text: string): Promise<void> },
    use: (staged: Installed) => Promise<Result>,
  ): Promise<Result> {
    return this.#inTurn(async () => {
      const files = this.toolbox.filesIn(this.staging);
      const whole = async (): Promise<Installed | undefined> => {
        const staged = await installedBuild(files);
        return staged && Number(staged.id) >= Number(wanted.id) ? staged : undefined;
      };
      let staged = await whole();
      for (let tries = 1; !staged; tries += 1) {
        await this.#forgetAppInfo();
        // After a failure, or a run that was cut off, no file that is there can be trusted.
        const validate = (await installedBuild(files)) && tries === 1 ? [] : ["validate"];
        const update = ["+force_install_dir", this.staging, "+login", "anonymous", "+app_update", RUST_APP];
        const failure = failureOf(await this.#run([...update, ...validate], 2 * HOUR, progress.signal));
        staged = failure ? undefined : await whole();
        if (staged) break;
        const { cause, lasting } = failure ?? {
          cause: `it did not install build ${wanted.id}`,
          lasting: false,
        };
        await files.remove(MANIFEST);
        if (lasting || tries === TRIES) throw new Refusal("host_failed", `SteamCMD failed: ${cause}.`);
        await progress.note(`Try ${tries} of ${TRIES} failed: ${cause}.`);
        await this.clock.sleep((tries - 1) * 5 * SECOND, progress.signal);
      }
      return use(staged);
    });
  }

  /** SteamCMD answers from this cache even when it is told to refresh it. */
  async #forgetAppInfo(): Promise<void> {
    const beside =
      this.toolbox.platform === "windows" ? [posix.dirname(this.program.replaceAll("\\", "/"))] : [];
    const homes = ["Steam", ".steam", ".steam/steam", ".local/share/Steam"].map(
      (name) => `${this.#home}/${name}`,
    );
    for (const folder of [...homes, ...beside])
      await this.toolbox.filesIn(folder).remove("appcache/appinfo.vdf");
  }

  #run(args: readonly string[], timeoutMs: number, signal?: AbortSignal): Promise<ProgramResult> {
    return this.toolbox.run({
      program: this.program,
      args: [...args, "+quit"],
      home: this.#home,
      timeoutMs,
      signal,
    });
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }
}
