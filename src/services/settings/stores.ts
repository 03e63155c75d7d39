import { Refusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { ModFiles } from "../mods/mod-files.ts";
import type { Configs } from "../plugin-files/configs.ts";
import type { JsonFiles } from "../plugin-files/json-files.ts";
import { jsonStore } from "./json-store.ts";
import { databaseStore, memoryStore } from "./kept-stores.ts";
import type { Binding, SettingsPage, Viewer } from "./model.ts";
import type { Store } from "./store.ts";
import { GLOBAL, type StoredValues } from "./stored-values.ts";
import { tomlStore } from "./toml-store.ts";

interface StoresDeps {
  readonly values: StoredValues;
  readonly fleet: Fleet;
  readonly configs: Configs;
  readonly jsonFiles: JsonFiles;
  readonly modFiles: ModFiles;
}

/** What the stored keys of a page begin with. */
export function prefixOf(
  { id, namespace = id }: Pick<SettingsPage, "id" | "namespace">,
  server?: string,
): string {
  return server === undefined ? `${namespace}/` : `${namespace}@${server}/`;
}

/** Turns bindings into stores. */
export class Stores {
  readonly #memory = new Map<string, unknown>();

  constructor(private readonly deps: StoresDeps) {}

  of(page: SettingsPage, binding: Binding, { member, server }: Viewer): Store {
    const { values, fleet, configs, jsonFiles, modFiles } = this.deps;
    const prefix = prefixOf(page, server);
    if (binding === "member") {
      const guards = { view: "public", change: "public" } as const;
      return { ...databaseStore(values, member.id, prefix), guards };
    }
    if (typeof binding === "string") {
      const guard =
        page.permission === undefined || page.permission === "public" ? "settings.edit" : page.permission;
      const store =
        binding === "memory" ? memoryStore(this.#memory, prefix) : databaseStore(values, GLOBAL, prefix);
      return { ...store, guards: { view: guard, change: guard } };
    }
    if (server === undefined)
      throw new Refusal("invalid_config", `The page ${page.id} is bound to a file, so it needs perServer.`);
    if ("plugin" in binding)
      return jsonStore(jsonFiles, member, () => configs.locate(member, { ...binding, server }));
    if (binding.file.endsWith(".toml")) return tomlStore(modFiles, fleet.get(server), binding.file);
    return jsonStore(jsonFiles, member, async () => ({ kind: "config", server, path: binding.file }));
  }
}
