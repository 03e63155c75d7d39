import type { Actor } from "../../core/actor.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { readPluginInfo } from "../../formats/plugin-source.ts";
import { isNewer } from "../../formats/plugin-version.ts";
import type { PluginCatalogue } from "../../sources/plugins/catalogue.ts";
import type { Listing } from "../../sources/plugins/listing.ts";
import type { Access } from "../access/access.ts";
import type { FileHistory } from "../plugin-files/history.ts";
import { codePath, siteOf } from "../plugin-files/site.ts";
import type { Code, Deployed, Deployer } from "./deployer.ts";
import { infoOf, readCode } from "./inventory.ts";

export interface Target {
  readonly server: string;
  readonly name: string;
  /** The version that it has, if it has the plugin. */
  readonly has?: string | undefined;
}

/** One release on its way to servers. It is plain JSON, and grants nothing. */
export interface Shipment {
  readonly plugin: string;
  readonly version: string;
  readonly source: { readonly listing: Listing } | { readonly base64: string } | { readonly number: number };
  readonly targets: readonly Target[];
}

export type Delivery = { readonly plugin: string; readonly server: GameServer } & (
  | { readonly deployed: Deployed; readonly refusal?: undefined }
  | { readonly refusal: Refusal }
);

interface ShipperDeps {
  readonly access: Access;
  readonly fleet: Fleet;
  readonly catalogue: PluginCatalogue;
  readonly deployer: Deployer;
  readonly history: FileHistory;
}

function originOf({ source }: Shipment): string {
  if ("listing" in source) return `from ${source.listing.marketplace}`;
  return "base64" in source ? "uploaded" : `back from number ${source.number}`;
}

/** Carries out shipments. One that fails stops no other, but if all fail, this refuses. */
export class Shipper {
  constructor(private readonly deps: ShipperDeps) {}

  async ship(actor: Actor, shipments: readonly Shipment[]): Promise<Delivery[]> {
    const deliveries: Delivery[] = [];
    for (const shipment of shipments) {
      let fetched: Promise<Code> | undefined;
      const once = (server: GameServer): Promise<Code> => {
        fetched ??= this.#fetch(shipment, server);
        return fetched;
      };
      const arriving = shipment.targets.map((target) => this.#deliver(actor, shipment, target, once));
      deliveries.push(...(await Promise.all(arriving)));
    }
    const refusals = deliveries.flatMap(({ refusal }) => refusal ?? []);
    const [first] = refusals;
    if (!first || refusals.length < deliveries.length) return deliveries;
    throw new Refusal(first.code, [...new Set(refusals.map(({ message }) => message))].join("\n"));
  }

  async #deliver(
    actor: Actor,
    shipment: Shipment,
    target: Target,
    fetch: (server: GameServer) => Promise<Code>,
  ): Promise<Delivery> {
    const { access, fleet, deployer } = this.deps;
    const { plugin, version, source } = shipment;
    const server = fleet.get(target.server);
    const permission = "base64" in source ? "plugins.upload" : "plugins.install";
    const detail = `${plugin} ${version} ${originOf(shipment)}`;
    try {
      const deployed = await access.perform(actor, { permission, server, detail }, async () => {
        const release = await fetch(server);
        if ("listing" in source) await this.#requireNewer(server, release, source.listing);
        return deployer.deploy(server, release, actor, originOf(shipment));
      });
      return { plugin, server, deployed };
    } catch (error) {
      if (isRefusal(error)) return { plugin, server, refusal: error };
      throw error;
    }
  }

  /** A catalogue's download can lag behind its list, and a server can have moved on since the preview. */
  async #requireNewer(server: GameServer, { name, version }: Code, { marketplace }: Listing): Promise<void> {
    const has = (await infoOf(await readCode(await siteOf(server), name)))?.version;
    if (has === undefined || isNewer(version, has)) return;
    throw new Refusal("conflict", `${marketplace} sent ${name} ${version}, and ${server.name} has ${has}.`);
  }

  async #fetch({ plugin, version, source }: Shipment, server: GameServer): Promise<Code> {
    const { catalogue, history } = this.deps;
    if ("listing" in source) return catalogue.download(source.listing);
    if ("base64" in source) {
      const code = Buffer.from(source.base64, "base64");
      return { ...readPluginInfo(code, plugin), code };
    }
    const code = await history.content(server, codePath(await siteOf(server), plugin), source.number);
    return { name: plugin, version, code: code ?? Buffer.alloc(0) };
  }
}
