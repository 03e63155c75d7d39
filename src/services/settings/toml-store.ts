import type { GameServer } from "../../fleet/game-server.ts";
import { changedLines } from "../../formats/changed-lines.ts";
import type { TomlValue } from "../../formats/toml/parse.ts";
import type { ModFileEdit, ModFiles } from "../mods/mod-files.ts";
import { type Change, edited, type Store } from "./store.ts";

/** One of DedicatedServerMod's TOML files. A key is its table's whole name, a dot, and its own. */
export function tomlStore(modFiles: ModFiles, server: GameServer, path: string): Store {
  const editFor = ({ key: [table, key], inner, edit, fallback }: Change): ModFileEdit => ({
    path,
    apply(document) {
      const value = edited(document.get(String(table), String(key)) ?? fallback, inner, edit);
      document.set(String(table), String(key), value as TomlValue);
    },
  });
  return {
    guards: { view: "mods.view", change: "mods.edit" },
    async read() {
      const { tables } = (await modFiles.open(server, path)).document;
      return {
        root: Object.fromEntries([...tables].map(([name, keys]) => [name, Object.fromEntries(keys)])),
        pathOf: (key) => [
          key.slice(0, Math.max(0, key.lastIndexOf("."))),
          key.slice(key.lastIndexOf(".") + 1),
        ],
      };
    },
    async propose(change) {
      const { file, seen } = await modFiles.draft(server, editFor(change));
      const lines = change.entry.secret
        ? change.key.join(".")
        : await changedLines(file.original, String(file.document));
      return { diff: `${path}\n${lines}`, shown: seen };
    },
    async write(change, seen) {
      await modFiles.commit(server, editFor(change), String(seen));
      return server.host
        ? "The server reads this file when it starts, so restart it."
        : "Garrison cannot reach this server's files: make the same change there.";
    },
  };
}
