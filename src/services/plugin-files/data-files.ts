import { posix } from "node:path";
import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import { MASK } from "../../core/secrets.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { looksSecret } from "../../formats/json/masking.ts";
import { describeProtobuf } from "../../formats/protobuf.ts";
import { suggest, truncate } from "../../formats/text.ts";
import { confined, type FileEntry } from "../../hosts/files.ts";
import type { Access } from "../access/access.ts";
import type { FileRef } from "./json-files.ts";
import { filesOf, LARGEST, namesIn, pickName, type Site, siteOf } from "./site.ts";

export interface DataQuery {
  /** From the data folder. */
  readonly file: string;
  readonly server?: string | undefined;
}

export type DataEntry = FileEntry & { readonly path: string };

/** For a file that no plugin holds, such as that of one which was removed. */
export const NO_PLUGIN = "none";

const MOST_LINES = 100_000;

export function isProtobuf({ path }: FileRef): boolean {
  return /\.data$/i.test(path);
}

/** Finds plugins' data files, and reads those that are protobuf. `JsonFiles` does the rest. */
export class DataFiles {
  constructor(private readonly deps: { readonly access: Access }) {}

  /** Folders first. */
  async list(actor: Actor, typed: string | undefined, folder = ""): Promise<DataEntry[]> {
    const { files, folders } = await this.#site(actor, typed);
    const inside = confined(folder);
    const entries = await files.list(posix.join(folders.data, inside));
    return entries
      .map((entry) => ({ ...entry, path: posix.join(inside, entry.name) }))
      .sort((a, b) => b.kind.localeCompare(a.kind));
  }

  /** The extension may be left out, and case counts only where it tells files apart. */
  async locate(actor: Actor, query: DataQuery): Promise<FileRef> {
    const { server, files, folders } = await this.#site(actor, query.server);
    const parts = confined(query.file).split("/");
    if (parts.at(-1) === "")
      throw new Refusal("invalid_input", "That is a folder. /data list shows the files in it.");
    let path = folders.data;
    for (const [place, part] of parts.entries()) {
      const kind = place < parts.length - 1 ? "folder" : "file";
      const spellings = kind === "file" ? [part, `${part}.json`, `${part}.data`] : [part];
      let name: string | undefined;
      // Listing a folder with a file for each player is slow, so that comes last.
      for (const spelling of spellings)
        if (!name && (await files.stat(`${path}/${spelling}`))?.kind === kind) name = spelling;
      const names = name
        ? []
        : (await files.list(path)).flatMap((each) => (each.kind === kind ? each.name : []));
      name ??= names.find((each) =>
        spellings.some((spelling) => spelling.toLowerCase() === each.toLowerCase()),
      );
      if (name === undefined) {
        const lack = `${server.name} has no ${kind} "${truncate(part, 100)}" in ${path}.`;
        throw new Refusal("not_found", `${lack} ${suggest(truncate(part, 100), names)}`);
      }
      path += `/${name}`;
    }
    if (/\.(json|data)$/i.test(path)) return { kind: "data", server: server.id, path };
    throw new Refusal("unsupported", `${path} is neither JSON nor protobuf, which end in .json and .data.`);
  }

  /** Nothing in a data file says whose it is, so staff name the plugin that must be unloaded. */
  async locateToEdit(actor: Actor, query: DataQuery & { readonly plugin: string }): Promise<FileRef> {
    const file = await this.locate(actor, query);
    if (isProtobuf(file))
      throw new Refusal("unsupported", `${file.path} is protobuf, which can only be read.`);
    const { server, files, folders } = await this.#site(actor, file.server);
    const names = [...(await namesIn(files, folders.plugins, ".cs")), NO_PLUGIN];
    const plugin = pickName(query.plugin, names, `${server.name} has no plugin`);
    return plugin === NO_PLUGIN ? file : { ...file, plugin };
  }

  async readProtobuf(actor: Actor, file: FileRef): Promise<{ lines: string[]; complete: boolean }> {
    const bytes = await filesOf(await this.#server(actor, file.server)).read(file.path, LARGEST.data);
    const show = (text: string): string => (looksSecret(text) ? MASK : text);
    return describeProtobuf(bytes ?? Buffer.alloc(0), file.path, { most: MOST_LINES, show });
  }

  #server(actor: Actor, typed: string | undefined): Promise<GameServer> {
    return this.deps.access.pick(actor, "data.view", typed);
  }

  async #site(actor: Actor, typed: string | undefined): Promise<Site> {
    return siteOf(await this.#server(actor, typed));
  }
}
