import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ifMissing } from "../core/errors.ts";
import { VERSION } from "../core/package.ts";
import { plainText, writeTextFile } from "../formats/text-file.ts";

interface State {
  /** The release that runs in place of the installed Garrison, for as long as it is the newer. */
  readonly current?: string | undefined;
  /** Releases that failed, and are not tried again. */
  readonly rejected?: readonly string[];
}

const VERSION_FORM = /^\d+\.\d+\.\d+$/;

export function isNewer(version: string, than: string): boolean {
  return VERSION_FORM.test(version) && version.localeCompare(than, "en", { numeric: true }) > 0;
}

/** Releases that Garrison has fetched for itself. They live in the data folder, and the installed copy is never changed. */
export class Releases {
  readonly #root: string;

  constructor(dataDir: string) {
    this.#root = join(dataDir, "releases");
  }

  folderOf(version: string): string {
    return join(this.#root, version);
  }

  /** Every release has its command line in these two files. */
  programOf(version: string, file: "main.js" | "entry.js" = "main.js"): string {
    return join(this.folderOf(version), "node_modules", "garrison", "dist", "src", "cli", file);
  }

  async successor(): Promise<string | undefined> {
    const { current } = await this.#read();
    return current && isNewer(current, VERSION) && existsSync(this.programOf(current)) ? current : undefined;
  }

  /** Runs a release in this process, so that a supervisor sees no exit. Returns its exit code. */
  async run(version: string, argv: readonly string[]): Promise<number> {
    const release: { garrison(argv: readonly string[]): Promise<number> } = await import(
      pathToFileURL(this.programOf(version, "entry.js")).href
    );
    return release.garrison(argv);
  }

  async isRejected(version: string): Promise<boolean> {
    return (await this.#read()).rejected?.includes(version) === true;
  }

  /** Keeps the running release too, to go back to. */
  async choose(version: string): Promise<void> {
    await this.#write({ ...(await this.#read()), current: version });
    const old = (await readdir(this.#root)).filter(
      (name) => VERSION_FORM.test(name) && isNewer(VERSION, name),
    );
    for (const name of old) await rm(this.folderOf(name), { recursive: true, force: true });
  }

  async reject(version: string): Promise<void> {
    const { current, rejected = [] } = await this.#read();
    await this.#write({ current: current === version ? VERSION : current, rejected: [...rejected, version] });
  }

  async #read(): Promise<State> {
    return JSON.parse((await readFile(join(this.#root, "state.json"), "utf8").catch(ifMissing)) ?? "{}");
  }

  async #write(state: State): Promise<void> {
    await mkdir(this.#root, { recursive: true });
    await writeTextFile(join(this.#root, "state.json"), plainText(JSON.stringify(state)));
  }
}
