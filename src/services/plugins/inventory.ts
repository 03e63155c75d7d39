import type { Config } from "../../config/schema.ts";
import { tolerate } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type PluginInfo, readPluginInfo } from "../../formats/plugin-source.ts";
import { listPlugins, type Plugin, requireFramework } from "../../games/rust/plugins.ts";
import { foldName } from "../../sources/plugins/listing.ts";
import { codePath, LARGEST, namesIn, type Site, siteOf } from "../plugin-files/site.ts";

/** `stopped` is a file of a server that cannot be asked. */
export type Installed = Omit<Plugin, "state"> & { readonly state: Plugin["state"] | "stopped" };

/** Undefined for no file, and for one that is no plugin. */
export async function infoOf(code: Buffer | undefined): Promise<PluginInfo | undefined> {
  const read = async (): Promise<PluginInfo | undefined> => code && readPluginInfo(code, "The file");
  return read().catch(tolerate("invalid_input"));
}

export function readCode(site: Site, plugin: string): Promise<Buffer | undefined> {
  return site.files.read(codePath(site, plugin), LARGEST.code);
}

/** Frameworks tell the version of a plugin only while it runs. That of any other comes from its file. */
export async function inventoryOf(server: GameServer): Promise<Installed[]> {
  const asked = server.rcon.state === "online" || !server.host;
  const listed = asked ? await listPlugins(server.game, await requireFramework(server.game)) : [];
  const plugins = new Map<string, Installed>(listed.map((plugin) => [plugin.name, plugin]));
  const site = server.host && (await siteOf(server));
  for (const name of site ? await namesIn(site.files, site.folders.plugins, ".cs") : []) {
    const known = plugins.get(name) ?? { name, state: asked ? "unloaded" : "stopped" };
    if (!site || known.state === "loaded") continue;
    const info = await infoOf(await readCode(site, name).catch(tolerate("invalid_input")));
    plugins.set(name, { ...info, ...known });
  }
  return [...plugins.values()].sort((a, b) => a.name.localeCompare(b.name, "en"));
}

export function isExcluded(config: Config, server: GameServer, plugin: string): boolean {
  return [...config.plugins.exclude, ...server.config.plugins.exclude]
    .map(foldName)
    .includes(foldName(plugin));
}

/** Of several servers, those that can have plugins. One that was named stays, so that it can say why not. */
export function withPlugins(servers: readonly GameServer[]): readonly GameServer[] {
  const able = servers.filter(({ config }) => config.game === "rust" && config.framework !== "vanilla");
  return able.length > 0 ? able : servers;
}
