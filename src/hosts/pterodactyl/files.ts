import { buffer } from "node:stream/consumers";
import { Refusal } from "../../core/refusal.ts";
import { confined, type FileEntry, type Files, outside, tooLarge } from "../files.ts";
import { STARTUP_FILE, type Startup } from "./startup.ts";
import { type Volume, volumePath } from "./volume.ts";

const STARTUP = volumePath(STARTUP_FILE);

/**
 * One of the files is not on the disk: it stands for the start-up variables. It is always there, moving it away
 * leaves a copy, and moving a file onto it sets them. So a wipe swaps them in, and back, like any other file.
 */
export class PanelFiles implements Files {
  constructor(
    private readonly volume: Volume,
    private readonly startup: Startup,
    private readonly root: string,
  ) {}

  async read(path: string, limitBytes: number): Promise<Buffer | undefined> {
    const real = this.#at(path);
    if (real === STARTUP) return this.startup.read();
    const found = await this.volume.stat(real);
    if (found?.kind === "folder") throw new Refusal("host_failed", `${path} is a folder.`);
    if (found && found.size > limitBytes) throw tooLarge(path, limitBytes);
    return found && buffer(this.volume.api.download(real));
  }

  async write(path: string, data: Buffer): Promise<void> {
    const real = this.#at(path);
    await (real === STARTUP ? this.startup.write(data) : this.volume.write(real, data));
  }

  async stat(path: string): Promise<FileEntry | undefined> {
    const real = this.#at(path);
    if (real === STARTUP) return { name: STARTUP_FILE, kind: "file", size: 0, modifiedAt: new Date(0) };
    return this.volume.stat(real);
  }

  async list(folder: string): Promise<FileEntry[]> {
    return [...(await this.volume.list(this.#at(folder)))];
  }

  async rename(from: string, to: string): Promise<void> {
    const [source, target] = [this.#at(from), this.#at(to)];
    const missing = new Refusal("host_failed", `${from} could not be moved: there is no such file.`);
    if (source === STARTUP || target === STARTUP) {
      const data = await this.read(from, Number.POSITIVE_INFINITY);
      if (!data) throw missing;
      await this.write(to, data);
      if (source !== STARTUP) await this.volume.remove(source);
      return;
    }
    // The node reports success for a file that is not there.
    if (!(await this.volume.stat(source))) throw missing;
    await this.volume.rename(source, target);
  }

  async remove(path: string): Promise<void> {
    if (this.#at(path) === this.#at(".")) throw outside(path);
    await this.volume.remove(this.#at(path));
  }

  #at(path: string): string {
    return volumePath(this.root, confined(path));
  }
}
