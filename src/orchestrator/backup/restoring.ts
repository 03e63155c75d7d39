import { Refusal } from "../../core/refusal.ts";
import { listSome } from "../../formats/text.ts";
import { pathsOf, requireSpace, type Site, totalSize, type Workspace } from "../changeover/site.ts";
import { listState } from "./snapshot.ts";
import { type BackedUpFile, BackupStore } from "./store.ts";

export type BackupPart = "all" | "world" | "plugins";

export interface Difference {
  /** In the backup, and missing or different now. */
  readonly back: readonly BackedUpFile[];
  /** There now, and not in the backup. */
  readonly extra: readonly string[];
}

/** Bans and admins stay as they are now: bringing back a world must not let a cheater back in. */
const NEVER_ROLLED_BACK = /^server\/[^/]+\/cfg\/(bans|users|rcon-bans)\.cfg$/;

/** The way from a server's files to those of a backup. */
export class Restoring {
  readonly #store: BackupStore;

  constructor(
    private readonly site: Site,
    private readonly id: string,
    private readonly part: BackupPart,
  ) {
    this.#store = new BackupStore(site);
  }

  async difference(signal?: AbortSignal): Promise<Difference> {
    const [wanted, live] = await Promise.all([this.#contents(), this.#live()]);
    const sizes = new Map(live.map(({ path, size }) => [path, size]));
    const alike = wanted.filter(({ path, size }) => sizes.get(path) === size);
    const sums = await this.site.toolbox.checksums(".", pathsOf(alike), signal);
    const stays = ({ path, sha256 }: BackedUpFile): boolean =>
      sums.get(path) === sha256 || (NEVER_ROLLED_BACK.test(path) && sizes.has(path));
    return { back: wanted.filter((file) => !stays(file)), extra: await this.extra() };
  }

  async extra(): Promise<string[]> {
    const wanted = new Set(pathsOf(await this.#contents()));
    return pathsOf(await this.#live()).filter((path) => !wanted.has(path) && !NEVER_ROLLED_BACK.test(path));
  }

  /** Copies files beside the live ones, and refuses unless each copy has its checksum. The default is all of them. */
  async stage({ incoming }: Workspace, signal: AbortSignal, only?: readonly BackedUpFile[]): Promise<number> {
    const { toolbox, files } = this.site;
    const live = new Set(pathsOf(await this.#live()));
    const wanted =
      only ??
      (await this.#contents()).filter(({ path }) => !(NEVER_ROLLED_BACK.test(path) && live.has(path)));
    await files.remove(incoming);
    await requireSpace(this.site, incoming, totalSize(wanted), "The restore");
    await toolbox.copy(this.#store.treeOf(this.id), incoming, pathsOf(wanted), signal);
    const sums = await toolbox.checksums(incoming, pathsOf(wanted), signal);
    const damaged = pathsOf(wanted.filter(({ path, sha256 }) => sums.get(path) !== sha256));
    if (damaged.length === 0) return wanted.length;
    throw new Refusal(
      "host_failed",
      `The backup ${this.id} is damaged: ${listSome(damaged)} failed the checksum.`,
    );
  }

  async #contents(): Promise<BackedUpFile[]> {
    const contents = await this.#store.contentsOf(this.id);
    const { identity } = this.site;
    if (contents.some(({ path }) => path.startsWith("server/") && !path.startsWith(`${identity}/`)))
      throw new Refusal("conflict", `The backup ${this.id} is of another identity than ${identity}.`);
    return contents.filter(({ path }) => this.#counts(path));
  }

  async #live(): Promise<{ path: string; size: number }[]> {
    return (await listState(this.site)).filter(({ path }) => this.#counts(path));
  }

  #counts(path: string): boolean {
    return this.part === "all" || path.startsWith("server/") === (this.part === "world");
  }
}
