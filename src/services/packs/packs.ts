import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import type { PluginEditor } from "../plugin-files/editor.ts";
import { checksumOf } from "../plugin-files/history.ts";
import { siteOf } from "../plugin-files/site.ts";
import type { Turns } from "../plugin-files/turns.ts";
import type { Deployer } from "../plugins/deployer.ts";
import { withPlugins } from "../plugins/inventory.ts";
import { onEachServer, type ServerResult } from "../servers/each-server.ts";
import { type Drift, driftOf } from "./drift.ts";
import { type Failure, mend } from "./mend.ts";
import { type ServerSetup, setupOf } from "./setup.ts";
import type { Pack, PackStore, PackSummary } from "./store.ts";

export interface PackQuery {
  readonly name: string;
  readonly server?: string | undefined;
}

export interface PackOrder extends PackQuery {
  /** Whether what the server has beyond the pack is taken away. */
  readonly exact?: boolean | undefined;
}

export interface PackProposal {
  readonly pack: Pack;
  readonly server: GameServer;
  /** What will be mended. */
  readonly drifts: readonly Drift[];
  readonly kept: readonly Drift[];
  /** Stands for all that the preview shows. */
  readonly fingerprint: string;
}

interface PacksDeps {
  readonly access: Access;
  readonly fleet: Fleet;
  readonly operations: Operations;
  readonly store: PackStore;
  readonly deployer: Deployer;
  readonly editor: PluginEditor;
  readonly turns: Turns;
}

function checkedName(typed: string): string {
  if (/^[\p{L}\p{N}][\p{L}\p{N}._-]{0,39}$/u.test(typed)) return typed.toLowerCase();
  throw new Refusal(
    "invalid_input",
    "A pack's name is up to 40 letters, digits, dots and dashes, such as 2x.",
  );
}

/** Named setups that are saved from one server and given to others. */
export class Packs {
  constructor(private readonly deps: PacksDeps) {}

  async list(actor: Actor): Promise<PackSummary[]> {
    await this.deps.access.require(actor, "pack.view");
    return this.deps.store.list();
  }

  async get(actor: Actor, name: string): Promise<Pack> {
    await this.deps.access.require(actor, "pack.view");
    return this.deps.store.get(name);
  }

  async planSave(
    actor: Actor,
    query: PackQuery,
  ): Promise<{ name: string; server: GameServer; setup: ServerSetup; replaces: PackSummary | undefined }> {
    const { access, store, turns } = this.deps;
    const server = await access.pick(actor, "pack.save", query.server);
    const name = checkedName(query.name);
    const replaces = (await store.list()).find((pack) => pack.name === name);
    if (replaces) await this.#requireOwn(actor, replaces);
    return { name, server, replaces, setup: await turns.takeToRead(server, () => setupOf(server)) };
  }

  async save(actor: Actor, query: PackQuery): Promise<ServerSetup> {
    const { access, store } = this.deps;
    const { name, server, setup } = await this.planSave(actor, query);
    const deed = { permission: "pack.save", server, detail: `save ${name}` } as const;
    await access.perform(actor, deed, () => store.save(name, server.id, setup, actor));
    return setup;
  }

  async planDelete(actor: Actor, name: string): Promise<Pack> {
    await this.deps.access.require(actor, "pack.save");
    const pack = await this.deps.store.get(name);
    await this.#requireOwn(actor, pack);
    return pack;
  }

  async delete(actor: Actor, typed: string): Promise<void> {
    const { access, store } = this.deps;
    const { name } = await this.planDelete(actor, typed);
    await access.perform(actor, { permission: "pack.save", detail: `delete ${name}` }, () =>
      store.delete(name),
    );
  }

  async drift(actor: Actor, query: PackQuery): Promise<{ pack: Pack; results: ServerResult<Drift[]>[] }> {
    const servers = await this.deps.access.pickMany(actor, "pack.view", query.server ?? ALL_SERVERS);
    const pack = await this.deps.store.get(query.name);
    return {
      pack,
      results: await onEachServer(withPlugins(servers), (server) => this.#driftOf(pack, server)),
    };
  }

  async planApply(actor: Actor, { name, server: typed, exact }: PackOrder): Promise<PackProposal> {
    const { access, store, operations } = this.deps;
    const server = await access.pick(actor, "pack.apply", typed);
    await operations.requireIdle(server);
    const pack = await store.get(name);
    const all = await this.#driftOf(pack, server);
    const drifts = all.filter(({ surplus }) => exact || !surplus);
    if (drifts.length === 0) throw new Refusal("conflict", `${server.name} has all that is in ${pack.name}.`);
    const seen = drifts.map((drift) => [
      drift.subject,
      drift.text,
      "fingerprint" in drift && drift.fingerprint,
    ]);
    const fingerprint = await checksumOf(Buffer.from(JSON.stringify([pack.savedAt, seen])));
    return { pack, server, drifts, kept: all.filter((drift) => !drifts.includes(drift)), fingerprint };
  }

  /** Each plugin and config goes in as it would by hand, so one that fails is rolled back and stops no other. */
  async apply(
    actor: Actor,
    order: PackOrder,
    previewed: string,
  ): Promise<PackProposal & { failures: Failure[] }> {
    const { access, deployer, editor } = this.deps;
    const proposal = await this.planApply(actor, order);
    const { pack, server, drifts, fingerprint } = proposal;
    if (fingerprint !== previewed)
      throw new Refusal(
        "conflict",
        `${server.name} or the pack has changed since the preview. Run the command again.`,
      );
    const mending = { site: await siteOf(server), pack: pack.name, author: actor, deployer, editor };
    const deed = { permission: "pack.apply", server, detail: pack.name } as const;
    return { ...proposal, failures: await access.perform(actor, deed, () => mend(mending, drifts)) };
  }

  async #driftOf(pack: Pack, server: GameServer): Promise<Drift[]> {
    const names = pack.plugins.map(({ name }) => name);
    return driftOf(pack, await this.deps.turns.takeToRead(server, () => setupOf(server, names)));
  }

  /** Otherwise the staff of one server could put their code into a pack that others apply. */
  async #requireOwn(actor: Actor, pack: { readonly server: string }): Promise<void> {
    const { access, fleet } = this.deps;
    const source = fleet.find(pack.server);
    await (source
      ? access.require(actor, "pack.save", source)
      : access.requireEverywhere(actor, "pack.save"));
  }
}
