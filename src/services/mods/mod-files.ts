import { type Clock, DAY, SECOND } from "../../core/clock.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { digestOf } from "../../formats/digest.ts";
import type { ModToml } from "../../formats/mod-toml/document.ts";
import { type ModFile, type ModFolder, openModFile } from "../../games/schedule1/files.ts";
import type { StoredValues } from "../settings/stored-values.ts";

export interface ModFileEdit {
  readonly path: string;
  apply(document: ModToml): void;
}

export interface Draft {
  readonly file: ModFile;
  /** Tells whether the file is still the one that the draft was made from. */
  readonly seen: string;
}

/** The owner of the stored values that belong to a server's mods. */
export function modsOf({ id }: GameServer): string {
  return `mods:${id}`;
}

const CHANGED_DURING = "changedDuringBoot";
const SAME_BOOT = 20 * SECOND;

/** DedicatedServerMod's files. For a server with no host, Garrison keeps them, and the owner copies them over. */
export class ModFiles {
  constructor(private readonly deps: { readonly values: StoredValues; readonly clock: Clock }) {}

  open(server: GameServer, path: string): Promise<ModFile> {
    return openModFile(this.#folderOf(server), path);
  }

  async draft(server: GameServer, { path, apply }: ModFileEdit): Promise<Draft> {
    const file = await this.open(server, path);
    apply(file.document);
    if (String(file.document) === file.original)
      throw new Refusal("conflict", `${path} is that way already. Nothing was changed.`);
    return { file, seen: digestOf(file.original) };
  }

  commit(server: GameServer, edit: ModFileEdit, seen: string): Promise<ModFile> {
    const { values } = this.deps;
    return values.exclusively(`${server.id}/${edit.path}`, async () => {
      const { file, seen: current } = await this.draft(server, edit);
      if (current !== seen)
        throw new Refusal("conflict", `${edit.path} has changed since the preview. Nothing was written.`);
      const boot = await this.#boot(server);
      await this.#folderOf(server).write(edit.path, file.bytes());
      await values.update(modsOf(server), CHANGED_DURING, (earlier) => boot ?? earlier);
      return file;
    });
  }

  /** Whether the game has been running since before Garrison last changed one of its files. */
  async needsRestart(server: GameServer): Promise<boolean> {
    const { values } = this.deps;
    const changedDuring = await values.get(modsOf(server), CHANGED_DURING);
    const boot = typeof changedDuring === "number" ? await this.#boot(server) : undefined;
    if (boot === undefined) return false;
    // The game's uptime leaves out whole days.
    const apart = Math.abs(boot - Number(changedDuring)) % DAY;
    if (Math.min(apart, DAY - apart) < SAME_BOOT) return true;
    await values.update(modsOf(server), CHANGED_DURING, () => undefined);
    return false;
  }

  async #boot({ game }: GameServer): Promise<number | undefined> {
    const uptime = (await game.info(5 * SECOND).catch(tolerate()))?.uptimeSeconds;
    return uptime === undefined ? undefined : this.deps.clock.now().getTime() - uptime * SECOND;
  }

  #folderOf(server: GameServer): ModFolder {
    const { values } = this.deps;
    return (
      server.host?.files ?? {
        async read(path) {
          const text = await values.get(modsOf(server), path);
          return typeof text === "string" ? Buffer.from(text) : undefined;
        },
        write: (path, data) => values.update(modsOf(server), path, () => String(data)),
      }
    );
  }
}
