import type { Identity } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { unreadable } from "../../games/game.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import { earlierMapFile, mapFileNames } from "../../games/rust/trains/plugin.ts";
import { type TriggerKind, WORKCARTS } from "../../games/rust/trains/trigger.ts";
import { TriggerFile } from "../../games/rust/trains/trigger-file.ts";
import { readMapSettings, saveNameOf } from "../../games/rust/world/survey.ts";
import type { Files } from "../../hosts/files.ts";
import { requireRust } from "../places/rust-only.ts";
import type { PluginEditor, Rewritten } from "../plugin-files/editor.ts";
import { LARGEST, namesIn, siteOf } from "../plugin-files/site.ts";

/** Where one server's triggers are kept, for the map that it runs now. */
export class Depot {
  private constructor(
    readonly server: GameServer,
    private readonly editor: PluginEditor,
    private readonly files: Files,
    private readonly folder: string,
    private readonly saveName: string,
  ) {}

  /** Only the running game can say which file is its map's. */
  static async of(server: GameServer, editor: PluginEditor): Promise<Depot> {
    const { files, folders } = await siteOf(requireRust(server));
    const protocol = saveProtocolOf((await server.game.info()).protocol);
    if (protocol === undefined) throw unreadable("save protocol");
    const saveName = saveNameOf(await readMapSettings(server.game), protocol);
    return new Depot(server, editor, files, `${folders.data}/${WORKCARTS}`, saveName);
  }

  async read(kind: TriggerKind): Promise<TriggerFile> {
    return new TriggerFile(kind, this.#paths(kind)[0], await this.#firstOf(this.#paths(kind)));
  }

  /** `change` gets the file as it is once the plugin is unloaded, and opens it only if it needs to. */
  rewrite(
    kind: TriggerKind,
    by: { readonly author: Identity; readonly note: string },
    change: (open: () => TriggerFile, current: Buffer | undefined) => Buffer,
  ): Promise<Rewritten> {
    const [path, ...older] = this.#paths(kind);
    const open = (content: Buffer | undefined): TriggerFile => new TriggerFile(kind, path, content);
    let written: Buffer | undefined;
    return this.editor.rewrite(this.server, {
      ...{ ...by, path, plugin: WORKCARTS },
      change: async (found) => {
        const current = found ?? (await this.#firstOf(older));
        written = change(() => open(current), current);
        return written;
      },
      async verify(readBack) {
        const kept = new Set(open(readBack).triggers.map(({ Id }) => Id));
        return open(written).triggers.every(({ Id }) => kept.has(Id))
          ? undefined
          : "On loading, the plugin dropped a trigger.";
      },
    });
  }

  /** The triggers that this map had before its file's name changed. Undefined once it has a file of the new name. */
  async leftBehind(): Promise<TriggerFile | undefined> {
    const names = await namesIn(this.files, this.folder, ".json");
    if (mapFileNames(this.saveName).some((name) => names.includes(name))) return undefined;
    const earlier = earlierMapFile(this.saveName, names);
    if (earlier === undefined) return undefined;
    const path = `${this.folder}/${earlier}.json`;
    const file = new TriggerFile("map", path, await this.#firstOf([path]));
    return file.triggers.length > 0 ? file : undefined;
  }

  /** Copies what was left behind, which stays where it is. Returns it. */
  async carryOver(author: Identity): Promise<TriggerFile | undefined> {
    const earlier = await this.leftBehind();
    if (!earlier) return undefined;
    await this.rewrite("map", { author, note: `Carried over from ${earlier.name}` }, (_, current) => {
      if (current) throw new Refusal("conflict", "This map has been given triggers meanwhile.");
      return earlier.content;
    });
    return earlier;
  }

  #paths(kind: TriggerKind): [string, ...string[]] {
    const [current, ...older] = kind === "map" ? mapFileNames(this.saveName) : ["TunnelTriggers"];
    const pathOf = (name: string): string => `${this.folder}/${name}.json`;
    return [pathOf(current), ...older.map(pathOf)];
  }

  async #firstOf(paths: readonly string[]): Promise<Buffer | undefined> {
    for (const path of paths) {
      const content = await this.files.read(path, LARGEST.config);
      if (content) return content;
    }
    return undefined;
  }
}
