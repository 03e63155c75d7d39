import { Refusal } from "../../core/refusal.ts";
import { foldersOf } from "../../games/rust/framework.ts";
import { isSave } from "../../games/rust/save-files.ts";
import type { TreeFile } from "../../hosts/toolbox.ts";
import { pathsOf, requireSpace, type Site, totalSize, type Workspace } from "../changeover/site.ts";
import { type Backup, BackupStore } from "./store.ts";

const PLUGIN_FOLDERS = [
  ...Object.values(foldersOf("oxide")),
  ...Object.values(foldersOf("carbon")),
  "carbon/modules",
];
/** Logs, and a save that is half written. */
const NOT_BACKED_UP = /^server\/[^/]+\/(command_history\/|Log\.EAC\.txt$|[^/]*\.sav\.new$)/;
const REREADS = 2;

/** What a backup holds, as it is now. */
export async function listState({ toolbox, identity }: Site): Promise<TreeFile[]> {
  const trees = [identity, ...PLUGIN_FOLDERS].map(async (folder) =>
    (await toolbox.walk(folder)).map((file) => ({ ...file, path: `${folder}/${file.path}` })),
  );
  return (await Promise.all(trees)).flat().filter(({ path }) => !NOT_BACKED_UP.test(path));
}

function changedSince(before: readonly TreeFile[], now: readonly TreeFile[]): string[] {
  const known = new Map(before.map((file) => [file.path, file]));
  return pathsOf(
    now.filter(
      ({ path, size, modifiedMs }) =>
        known.get(path)?.size !== size || known.get(path)?.modifiedMs !== modifiedMs,
    ),
  );
}

/** A database and its side files are only of use from the same moment. */
function withSideFiles(paths: readonly string[], all: readonly TreeFile[]): string[] {
  const mainOf = (path: string): string => path.replace(/-(wal|shm|journal)$/, "");
  const touched = new Set(paths.map(mainOf));
  return pathsOf(all).filter((path) => touched.has(mainOf(path)));
}

/** The making of one backup. Each part is safe to repeat. */
export class Snapshot {
  readonly store: BackupStore;
  readonly #tree: string;

  constructor(
    private readonly site: Site,
    readonly id: string,
  ) {
    this.store = new BackupStore(site);
    this.#tree = this.store.treeOf(id);
  }

  /** Copies while the game runs. Returns the files as they were just before. A failure leaves nothing behind. */
  async copy(signal: AbortSignal): Promise<TreeFile[]> {
    const { site, store } = this;
    await this.#requireSound();
    await store.remove(this.id);
    const listed = await listState(site);
    await requireSpace(site, store.folder, totalSize(listed), "The backup");
    try {
      await site.toolbox.copy(".", this.#tree, pathsOf(listed), signal);
      return listed;
    } catch (error) {
      await store.remove(this.id);
      throw error;
    }
  }

  /** With no exit to come, what changed during the copy is read again, a few times at most. */
  async reread(
    copied: readonly TreeFile[],
    signal: AbortSignal,
  ): Promise<{ paths: string[]; inconsistent: string[] }> {
    let listed = copied;
    for (let tries = 0; ; tries += 1) {
      const now = await listState(this.site);
      const changed = withSideFiles(changedSince(listed, now), now);
      if (changed.length === 0 || tries === REREADS) return { paths: pathsOf(listed), inconsistent: changed };
      await this.site.toolbox.copy(".", this.#tree, changed, signal);
      listed = now;
    }
  }

  /** After the exit: holds on to what has changed since the copy. A save is only linked, which takes no time. */
  async catchUp(copied: readonly TreeFile[], { late }: Workspace): Promise<string[]> {
    const { toolbox, files } = this.site;
    const now = await listState(this.site);
    const changed = changedSince(copied, now);
    await files.remove(late);
    await Promise.all([
      toolbox.link(".", late, changed.filter(isSave)),
      toolbox.copy(
        ".",
        late,
        changed.filter((path) => !isSave(path)),
      ),
    ]);
    return pathsOf(now);
  }

  /** Once the game is launched again: moves what `catchUp` held into the backup. */
  async addLate({ late }: Workspace, signal: AbortSignal): Promise<void> {
    const { toolbox, files } = this.site;
    await toolbox.copy(late, this.#tree, pathsOf(await toolbox.walk(late)), signal);
    await files.remove(late);
  }

  /** Makes the backup hold exactly `paths`, and whole. Only then are older ones pruned. */
  async seal(
    paths: readonly string[],
    about: Omit<Backup, "format" | "id" | "files" | "bytes">,
    {
      signal,
      spared = [],
    }: { readonly signal: AbortSignal; readonly spared?: readonly string[] | undefined },
  ): Promise<Backup> {
    const { toolbox, server } = this.site;
    const wanted = new Set(paths);
    const all = await toolbox.walk(this.#tree);
    for (const path of pathsOf(all)) if (!wanted.has(path)) await toolbox.filesIn(this.#tree).remove(path);
    const held = all.filter(({ path }) => wanted.has(path));
    const sums = await toolbox.checksums(this.#tree, pathsOf(held), signal);
    const backup = { format: 1, id: this.id, ...about, files: held.length, bytes: totalSize(held) } as const;
    await this.store.seal(
      backup,
      held.map(({ path, size }) => ({ path, size, sha256: sums.get(path) ?? "" })),
    );
    // A backup that may be torn is not a good enough reason to let a sound one go, unless they pile up.
    const { keep } = server.config.backups;
    await this.store.prune(about.inconsistent.length > 0 ? 2 * keep : keep, [this.id, ...spared]);
    return backup;
  }

  async #requireSound(): Promise<void> {
    const { toolbox, identity, files } = this.site;
    if (!(await files.stat(identity)))
      throw new Refusal(
        "invalid_config",
        `There is no folder ${identity}. Set host.identity to the game's server.identity.`,
      );
    const target = `${await toolbox.locate(this.store.folder)}/`;
    for (const folder of [identity, ...PLUGIN_FOLDERS]) {
      if (!target.startsWith(`${await toolbox.locate(folder)}/`)) continue;
      throw new Refusal(
        "invalid_config",
        `backups.directory is inside ${folder}, so each backup would hold the ones before it. Move it.`,
      );
    }
  }
}
