import type { JsonNode } from "../../../formats/json/node.ts";
import type { Configs } from "../../plugin-files/configs.ts";
import type { JsonFiles } from "../../plugin-files/json-files.ts";
import type { Entry, SettingsPage, ValueEntry } from "../model.ts";
import { PLUGINS_PAGE } from "../pages.ts";

function entriesOf(object: JsonNode): ValueEntry[] {
  // Of two members with one key, plugins take the last.
  const members = new Map(Array.from(object.children(), (child) => [String(child.key), child]));
  return [...members].map(([key, child]) => ({ ...entryFor(child), id: key, key: [key] }));
}

/** The entry that edits a value as what it is now. */
export function entryFor(node: JsonNode): ValueEntry {
  const id = "item";
  if (node.kind === "object") return { id, type: "group", entries: entriesOf(node) };
  if (node.kind === "list") {
    const items = [...node.children()];
    const item = (index: number): ValueEntry => {
      const model = items[index] ?? items.at(-1);
      return model ? entryFor(model) : { id, type: "json" };
    };
    return { id, type: "list", item };
  }
  if (node.kind === "string") return { id, type: /[\r\n]/.test(node.text) ? "multiline-string" : "string" };
  return { id, type: ({ boolean: "toggle", number: "number", null: "json" } as const)[node.kind] };
}

export function mirrorPage(
  plugin: string,
  { configs, jsonFiles }: { readonly configs: Configs; readonly jsonFiles: JsonFiles },
): SettingsPage {
  return {
    id: `${PLUGINS_PAGE}/${plugin}`,
    title: plugin,
    parent: PLUGINS_PAGE,
    permission: "config.view",
    perServer: ({ game }) => game === "rust",
    binding: { plugin },
    async sections({ member, server }) {
      const { root } = await jsonFiles.read(member, await configs.locate(member, { plugin, server }));
      const entries = root.kind === "object" ? entriesOf(root) : [{ ...entryFor(root), id: plugin, key: [] }];
      return [{ id: "config", entries }];
    },
  };
}

/** Lists a server's plugins, each with the pages of its chosen sources. */
export function pluginsPage(
  configs: Configs,
  hasFiles: (server: string) => boolean,
  pagesOf: (plugin: string) => SettingsPage[],
): SettingsPage {
  return {
    id: PLUGINS_PAGE,
    title: "Plugin settings",
    description: "Each change is previewed, and the plugin is reloaded with it.",
    group: "Servers",
    groupOrder: 20,
    permission: "config.view",
    perServer: ({ id, game }) => game === "rust" && hasFiles(id),
    async sections({ member, server }) {
      const entries = (await configs.names(member, server)).flatMap((plugin) =>
        pagesOf(plugin).map(({ id, title }): Entry => {
          const description = title === plugin ? undefined : plugin;
          return { type: "subpage", id, page: id, label: title, description };
        }),
      );
      return [{ id: "plugins", entries }];
    },
  };
}
