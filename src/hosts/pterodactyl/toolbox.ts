import { createHash } from "node:crypto";
import { once } from "node:events";
import { posix } from "node:path";
import { z } from "zod";
import type { ProgramResult } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { Slots } from "../../core/slots.ts";
import { confined, type Files } from "../files.ts";
import { LIMITS } from "../limits.ts";
import { byPath, type Toolbox, type TreeFile } from "../toolbox.ts";
import { PanelFiles } from "./files.ts";
import { resourcesOf } from "./power.ts";
import type { Startup } from "./startup.ts";
import { CONTAINER, type Volume, volumePath } from "./volume.ts";

/** The same name each time, so that one that a crash left behind is replaced by the repeat. */
const PARCEL = ".garrison-parcel.tar.gz";
const MEBIBYTE = 1024 * 1024;

async function checksumsIn(archive: AsyncIterable<Uint8Array>): Promise<Map<string, string>> {
  const { Parser } = await import("tar");
  const sums = new Map<string, string>();
  const parser = new Parser({
    strict: true,
    onReadEntry(entry) {
      const hash = createHash("sha256");
      entry.on("end", () => sums.set(posix.normalize(entry.path), hash.digest("hex")));
      entry.on("data", (chunk) => hash.update(chunk));
    },
  });
  const whole = once(
    parser.on("error", () => undefined),
    "end",
  ).then(
    () => true,
    () => false,
  );
  for await (const chunk of archive) parser.write(Buffer.from(chunk));
  parser.end();
  if (await whole) return sums;
  throw new Refusal("host_failed", "The panel packed files into an archive that cannot be read.");
}

/** A request for each file would use up the rate limit, so the node packs them, and they travel as one archive. */
export class PanelToolbox implements Toolbox {
  readonly machine: string;
  readonly platform: Toolbox["platform"] = "linux";
  readonly home: string = `${CONTAINER}/.garrison`;
  readonly #parcels = new Slots(1);

  constructor(
    private readonly volume: Volume,
    private readonly startup: Startup,
  ) {
    const { url, server } = volume.api.config;
    this.machine = `${url}/server/${server}`;
  }

  filesIn(folder: string): Files {
    return new PanelFiles(this.volume, this.startup, folder);
  }

  async locate(path: string): Promise<string> {
    return posix.resolve(CONTAINER, `.${volumePath(path)}`);
  }

  async walk(folder: string): Promise<TreeFile[]> {
    const below = async (real: string, prefix: string): Promise<TreeFile[]> => {
      const found = (await this.volume.list(real)).map(({ name, kind, size, modifiedAt }) =>
        kind === "folder"
          ? below(posix.join(real, name), `${prefix}${name}/`)
          : [{ path: prefix + name, size, modifiedMs: modifiedAt.getTime() }],
      );
      return (await Promise.all(found)).flat();
    };
    return byPath(await below(volumePath(folder), ""));
  }

  async copy(from: string, to: string, paths: readonly string[], signal?: AbortSignal): Promise<void> {
    const parcel = volumePath(to, PARCEL);
    await this.#withParcel(from, paths, parcel, signal, () => this.volume.unpack(parcel, signal));
  }

  link(from: string, to: string, paths: readonly string[]): Promise<void> {
    return this.copy(from, to, paths);
  }

  async checksums(
    folder: string,
    paths: readonly string[],
    signal?: AbortSignal,
  ): Promise<Map<string, string>> {
    const parcel = volumePath(this.home, PARCEL);
    let found = new Map<string, string>();
    await this.#withParcel(folder, paths, parcel, signal, async () => {
      found = await checksumsIn(this.volume.api.download(parcel, signal));
    });
    return new Map(
      paths.flatMap((path) => {
        const sum = found.get(confined(path));
        return sum ? [[path, sum]] : [];
      }),
    );
  }

  async freeBytes(): Promise<number> {
    const { api } = this.volume;
    const shape = z.object({ attributes: z.object({ limits: z.object({ disk: z.number() }) }) });
    const [{ attributes }, { resources }] = await Promise.all([api.ask("GET /", shape), resourcesOf(api)]);
    const { disk } = attributes.limits;
    return disk > 0 ? Math.max(0, disk * MEBIBYTE - resources.disk_bytes) : Number.POSITIVE_INFINITY;
  }

  async unpack(): Promise<void> {
    throw new Refusal("unsupported", `${LIMITS.pterodactyl.staging}`);
  }

  async run(): Promise<ProgramResult> {
    throw new Refusal("unsupported", `${LIMITS.pterodactyl.staging}`);
  }

  async #withParcel(
    folder: string,
    paths: readonly string[],
    parcel: string,
    signal: AbortSignal | undefined,
    use: () => Promise<void>,
  ): Promise<void> {
    const { volume } = this;
    const root = volumePath(folder);
    // The node refuses to pack nothing, so it is asked only if one of the files is there.
    if (!(await this.#anyOf(folder, paths))) return;
    await this.#parcels.run(async () => {
      await volume.pack(root, paths, parcel, signal);
      await use().finally(() => volume.remove(parcel));
    });
  }

  async #anyOf(folder: string, paths: readonly string[]): Promise<boolean> {
    const real = paths.map((path) => volumePath(folder, confined(path)));
    for (const path of real) if (await this.volume.stat(path)) return true;
    return false;
  }
}
