import type { Config } from "../../config/schema.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { isNewer } from "../../formats/plugin-version.ts";
import type { PluginCatalogue } from "../../sources/plugins/catalogue.ts";
import type { Listing } from "../../sources/plugins/listing.ts";
import { onEachServer } from "../servers/each-server.ts";
import { inventoryOf, isExcluded, withPlugins } from "./inventory.ts";

/** One release, and the servers that have an older one. */
export interface Update {
  readonly plugin: string;
  readonly listing: Listing;
  /** False if the catalogue names another author, so that it may be another plugin of the same name. */
  readonly certain: boolean;
  readonly behind: readonly { readonly server: GameServer; readonly version: string }[];
}

export interface Check {
  readonly updates: readonly Update[];
  /** These hold each plugin once, however many servers have it. */
  readonly current: readonly string[];
  readonly unlisted: readonly string[];
  /** Not found while a catalogue could not be asked. */
  readonly unchecked: readonly string[];
  /** Excluded, or unloaded by staff. */
  readonly skipped: readonly string[];
  /** Why servers or catalogues could not be asked. */
  readonly faults: readonly string[];
}

/** Whether one press is enough. */
export function isAutomatic({ certain, listing, behind }: Update): boolean {
  return certain && listing.download !== undefined && behind.some(({ server }) => server.host);
}

/** Compares servers' plugins with the catalogues. It checks no permission. */
export class UpdateCheck {
  constructor(private readonly deps: { readonly config: Config; readonly catalogue: PluginCatalogue }) {}

  /** `only` narrows it to the plugins that it says yes to. */
  async run(
    servers: readonly GameServer[],
    { only, signal }: { only?: (plugin: string) => boolean; signal?: AbortSignal } = {},
  ): Promise<Check> {
    const { config, catalogue } = this.deps;
    const updates = new Map<string, Update>();
    const names = { current: new Set<string>(), unlisted: new Set<string>(), unchecked: new Set<string>() };
    const [skipped, faults] = [new Set<string>(), new Set<string>()];
    for (const result of await onEachServer(withPlugins(servers), inventoryOf)) {
      const { server, refusal } = result;
      if (refusal && refusal.code !== "unsupported") faults.add(`${server.name}: ${refusal.message}`);
      for (const installed of result.refusal ? [] : result.value) {
        const { name: plugin, version, state } = installed;
        if (only && !only(plugin)) continue;
        if (state === "unloaded" || isExcluded(config, server, plugin)) {
          skipped.add(plugin);
          continue;
        }
        signal?.throwIfAborted();
        const found = await catalogue.find(installed, signal);
        for (const fault of found.faults) faults.add(fault);
        const listing = found.listings.find((each) => version && isNewer(each.version, version));
        if (listing && version) {
          const key = JSON.stringify([plugin, listing, found.byAuthor]);
          const behind = [...(updates.get(key)?.behind ?? []), { server, version }];
          updates.set(key, { plugin, listing, certain: found.byAuthor, behind });
        } else if (found.faults.length > 0 || !version) names.unchecked.add(plugin);
        else names[found.listings.length > 0 ? "current" : "unlisted"].add(plugin);
      }
    }
    const due = [...updates.values()].sort((a, b) => a.plugin.localeCompare(b.plugin, "en"));
    return {
      updates: due,
      current: [...names.current].filter((name) => !due.some(({ plugin }) => plugin === name)),
      ...{ unlisted: [...names.unlisted], unchecked: [...names.unchecked] },
      ...{ skipped: [...skipped], faults: [...faults] },
    };
  }
}
