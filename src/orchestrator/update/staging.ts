import { z } from "zod";
import { Refusal } from "../../core/refusal.ts";
import { FRAMEWORK_NAMES } from "../../games/rust/framework.ts";
import type { TreeFile } from "../../hosts/toolbox.ts";
import { assetFor, type FrameworkReleases, type Release } from "../../sources/frameworks.ts";
import { MANIFEST } from "../../sources/steamcmd.ts";
import { pathsOf, requireSpace, type Site, totalSize, type Workspace } from "../changeover/site.ts";
import { isOwners } from "./owners-files.ts";

/** The game's files as Garrison last installed them, so that it knows which ones a later build drops. */
const INVENTORY = ".garrison/game-files.json";

/** A file that every archive of the framework holds. */
const HALLMARKS = {
  oxide: /^RustDedicated_Data\/Managed\/Oxide\.Rust\.dll$/,
  carbon: /^carbon\/managed\/Carbon\.dll$/,
};

/** Fills an operation's incoming folder with the files of an update that differ from the live ones. */
export class Staging {
  readonly #framework: string;

  constructor(
    private readonly site: Site,
    private readonly space: Workspace,
  ) {
    this.#framework = `${space.root}/framework`;
  }

  async unpack(release: Release, releases: FrameworkReleases, signal: AbortSignal): Promise<void> {
    const { toolbox, files } = this.site;
    const title = `${FRAMEWORK_NAMES[release.framework]} ${release.version}`;
    const asset = assetFor(release, toolbox.platform);
    if (!asset) throw new Refusal("unavailable", `${title} has no archive for ${toolbox.platform} yet.`);
    const archive = `${this.space.root}/${release.framework}${asset.name.endsWith(".zip") ? ".zip" : ".tar.gz"}`;
    await files.remove(this.#framework);
    await files.write(archive, await releases.download(asset, signal));
    await toolbox.unpack(archive, this.#framework);
    await files.remove(archive);
    if (!(await toolbox.walk(this.#framework)).some(({ path }) => HALLMARKS[release.framework].test(path)))
      throw new Refusal("invalid_input", `${asset.name} does not hold ${title}.`);
  }

  /** Returns how many files differ. */
  async placeFramework(signal: AbortSignal): Promise<number> {
    return this.#place(this.#framework, await this.site.toolbox.walk(this.#framework), signal);
  }

  /** The framework's files take the place of the game's own. Also returns the files that the new build has dropped. */
  async placeGame(staging: string, signal: AbortSignal): Promise<{ placed: number; dropped: string[] }> {
    const { toolbox, files } = this.site;
    const overlaid = new Set(pathsOf(await toolbox.walk(this.#framework)));
    const game = (await toolbox.walk(staging)).filter(
      ({ path }) => path === MANIFEST || !path.startsWith("steamapps/"),
    );
    const placed = await this.#place(
      staging,
      game.filter(({ path }) => !overlaid.has(path)),
      signal,
    );
    const shipped = new Set(pathsOf(game));
    await files.write(`${this.space.incoming}/${INVENTORY}`, Buffer.from(JSON.stringify([...shipped])));
    const dropped = (await this.#inventory()).filter(
      (path) => !shipped.has(path) && !overlaid.has(path) && !isOwners(path),
    );
    return { placed, dropped };
  }

  async #inventory(): Promise<string[]> {
    const data = await this.site.files.read(INVENTORY, 16 * 1024 * 1024);
    try {
      return z.array(z.string()).parse(JSON.parse(data?.toString() ?? "[]"));
    } catch {
      return [];
    }
  }

  async #place(folder: string, offered: readonly TreeFile[], signal: AbortSignal): Promise<number> {
    const { toolbox, files } = this.site;
    const changed: TreeFile[] = [];
    const alike: TreeFile[] = [];
    for (const file of offered) {
      const live = await files.stat(file.path);
      if (live && isOwners(file.path)) continue;
      (live?.size === file.size ? alike : changed).push(file);
    }
    const [theirs, ours] = await Promise.all(
      [folder, "."].map((tree) => toolbox.checksums(tree, pathsOf(alike), signal)),
    );
    changed.push(...alike.filter(({ path }) => theirs?.get(path) !== ours?.get(path)));
    await requireSpace(this.site, this.space.incoming, totalSize(changed), "The update");
    await toolbox.copy(folder, this.space.incoming, pathsOf(changed), signal);
    return changed.length;
  }
}
