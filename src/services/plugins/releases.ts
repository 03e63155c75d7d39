import type { Config } from "../../config/schema.ts";
import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { readPluginInfo } from "../../formats/plugin-source.ts";
import { isNewer } from "../../formats/plugin-version.ts";
import { listSome, truncate } from "../../formats/text.ts";
import type { PluginCatalogue } from "../../sources/plugins/catalogue.ts";
import { foldName } from "../../sources/plugins/listing.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import type { FileHistory } from "../plugin-files/history.ts";
import { codePath, filesOf, siteOf } from "../plugin-files/site.ts";
import { onEachServer } from "../servers/each-server.ts";
import { type Installed, infoOf, inventoryOf, isExcluded, readCode, withPlugins } from "./inventory.ts";
import type { PluginQuery } from "./plugins.ts";
import type { Delivery, Shipment, Shipper, Target } from "./shipments.ts";
import { type Check, isAutomatic, type UpdateCheck } from "./update-check.ts";

export interface Shipping {
  readonly shipments: readonly Shipment[];
  /** A sentence for each server or plugin that is left out. */
  readonly omissions: readonly string[];
}

interface ReleasesDeps {
  readonly config: Config;
  readonly access: Access;
  readonly catalogue: PluginCatalogue;
  readonly check: UpdateCheck;
  readonly history: FileHistory;
  readonly shipper: Shipper;
}

/** Why a server does not get a plugin, given the one of that name that it has. */
type Objection = (server: GameServer, has: Installed | undefined) => Promise<string | undefined>;

function targetOf({ id, name }: GameServer, has: string | undefined): Target {
  return { server: id, name, has };
}

/** Works out which servers are to get which code: from the catalogues, from an upload, or from the history. */
export class Releases {
  constructor(private readonly deps: ReleasesDeps) {}

  async check(actor: Actor, server: string = ALL_SERVERS): Promise<Check> {
    return this.deps.check.run(await this.deps.access.pickMany(actor, "plugins.view", server));
  }

  /** Without a plugin, all that can be downloaded. */
  async planUpdate(actor: Actor, { plugin, server = ALL_SERVERS }: Partial<PluginQuery>): Promise<Shipping> {
    const { access, check } = this.deps;
    const only = (name: string): boolean => plugin === undefined || foldName(name) === foldName(plugin);
    const found = await check.run(await access.pickMany(actor, "plugins.install", server), { only });
    const shipments = found.updates.filter(isAutomatic).map(({ plugin: name, listing, behind }) => ({
      ...{ plugin: name, version: listing.version, source: { listing } },
      targets: behind.map((each) => targetOf(each.server, each.version)),
    }));
    const manual = found.updates.filter((update) => !isAutomatic(update)).map((update) => update.plugin);
    const about = (label: string, names: readonly string[]): string[] =>
      names.length > 0 ? [`${label}: ${listSome(names)}.`] : [];
    const omissions = [...about("To be fetched by hand, see /plugins check", manual), ...found.faults];
    if (shipments.length > 0) return { shipments, omissions };
    const reasons = [
      ...about("Up to date", found.current),
      ...about("In no catalogue", found.unlisted),
      ...about("Excluded or unloaded", found.skipped),
      ...omissions,
    ];
    const none = plugin === undefined ? "" : `No server has a plugin "${truncate(plugin, 80)}".`;
    throw new Refusal("not_found", `There is nothing to update. ${reasons.join(" ") || none}`.trim());
  }

  async planInstall(
    actor: Actor,
    query: PluginQuery & { readonly from?: string | undefined },
  ): Promise<Shipping> {
    const { access, catalogue } = this.deps;
    const servers = await access.pickMany(actor, "plugins.install", query.server);
    const { listings, faults } = await catalogue.find({ name: query.plugin.replace(/\.cs$/i, "") });
    const offered = listings.filter(({ marketplace }) => (query.from ?? marketplace) === marketplace);
    const listing = offered.find(({ download }) => download);
    if (!listing) {
      const [elsewhere] = offered;
      const cause = elsewhere
        ? `Garrison cannot download ${elsewhere.name}. Fetch it from ${elsewhere.page ?? elsewhere.marketplace}, and send it with /plugins upload.`
        : `${query.from ?? "The catalogues"} did not list a plugin "${truncate(query.plugin, 80)}".`;
      throw new Refusal(faults.length > 0 ? "unavailable" : "not_found", [cause, ...faults].join(" "));
    }
    const { name: plugin, version } = listing;
    return this.#address({ plugin, version, source: { listing } }, servers, async (_, has) =>
      has?.version && !isNewer(version, has.version) ? `it has ${has.version}` : undefined,
    );
  }

  /** Unless servers are named, it goes only to those that run an older version, or on which theirs has failed. */
  async planUpload(
    actor: Actor,
    fileName: string,
    code: Buffer,
    typed: string | undefined,
  ): Promise<Shipping> {
    const { access, config } = this.deps;
    const servers = await access.pickMany(actor, "plugins.upload", typed ?? ALL_SERVERS);
    if (!/\.cs$/i.test(fileName))
      throw new Refusal(
        "invalid_input",
        `${truncate(fileName, 100)} is not a .cs file. Unpack an archive first.`,
      );
    const { name: plugin, version } = readPluginInfo(code, fileName);
    const source = { base64: code.toString("base64") };
    return this.#address({ plugin, version, source }, servers, async (server, has) => {
      if (has && (await readCode(await siteOf(server), has.name))?.equals(code))
        return "it has this very file";
      if (typed !== undefined) return undefined;
      if (!has) return "it does not have the plugin, and gets it only if it is named";
      if (isExcluded(config, server, plugin)) return "the plugin is excluded";
      if (has.state === "unloaded") return "the plugin is unloaded";
      const needed = has.state === "failed" || !has.version || isNewer(version, has.version);
      return needed ? undefined : `it has ${has.version}`;
    });
  }

  async planRollback(
    actor: Actor,
    query: PluginQuery & { readonly number?: number | undefined },
  ): Promise<Shipping> {
    const { access, history } = this.deps;
    const server = await access.pick(actor, "plugins.install", query.server);
    const site = await siteOf(server);
    const plugin = await history.pickPlugin(site, query.plugin);
    const [path, present] = [codePath(site, plugin), await readCode(site, plugin)];
    const number = query.number ?? (await history.previous(server, path, present));
    const code = await history.content(server, path, number);
    if (!code)
      throw new Refusal("not_found", `At version ${number} of its history, ${server.name} had no ${plugin}.`);
    if (present?.equals(code)) throw new Refusal("conflict", `${server.name} has that very file now.`);
    const version = (await infoOf(code))?.version ?? "an unknown version";
    const targets = [targetOf(server, (await infoOf(present))?.version)];
    return { shipments: [{ plugin, version, source: { number }, targets }], omissions: [] };
  }

  ship(actor: Actor, shipments: readonly Shipment[]): Promise<Delivery[]> {
    return this.deps.shipper.ship(actor, shipments);
  }

  async #address(
    goods: Omit<Shipment, "targets">,
    servers: readonly GameServer[],
    objection: Objection,
  ): Promise<Shipping> {
    const results = await onEachServer(withPlugins(servers), async (server) => {
      filesOf(server);
      const has = (await inventoryOf(server)).find(
        ({ name }) => name.toLowerCase() === goods.plugin.toLowerCase(),
      );
      // On Linux that would be a second file, and both would load.
      if (has && has.name !== goods.plugin) return { has, reason: `its file is spelled ${has.name}.cs` };
      return { has, reason: await objection(server, has) };
    });
    const [targets, omissions]: [Target[], string[]] = [[], []];
    for (const result of results) {
      const { server } = result;
      if (result.refusal) omissions.push(`${server.name}: ${result.refusal.message}`);
      else if (result.value.reason) omissions.push(`${server.name}: ${result.value.reason}.`);
      else targets.push(targetOf(server, result.value.has?.version));
    }
    if (targets.length > 0) return { shipments: [{ ...goods, targets }], omissions };
    const reasons = truncate(omissions.join(" "), 1500);
    throw new Refusal("conflict", `No server needs ${goods.plugin} ${goods.version}. ${reasons}`);
  }
}
