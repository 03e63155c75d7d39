import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Guard } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listPlugins, type Plugin } from "../../games/rust/plugins.ts";
import type { Access } from "../access/access.ts";
import type { FileHistory, FileVersion } from "../plugin-files/history.ts";
import type { PendingLoads } from "../plugin-files/pending-loads.ts";
import { codePath, controlOf, namesIn, pickName, siteOf } from "../plugin-files/site.ts";
import type { Turns } from "../plugin-files/turns.ts";
import { onEachServer, type ServerResult } from "../servers/each-server.ts";
import type { Deployer } from "./deployer.ts";
import { type Installed, inventoryOf, withPlugins } from "./inventory.ts";

export interface PluginQuery {
  readonly plugin: string;
  readonly server?: string | undefined;
}

interface PluginsDeps {
  readonly access: Access;
  readonly deployer: Deployer;
  readonly history: FileHistory;
  readonly pending: PendingLoads;
  readonly turns: Turns;
  readonly clock: Clock;
}

/** The plugins that servers have: listing, loading and removing them. */
export class Plugins {
  constructor(private readonly deps: PluginsDeps) {}

  async list(actor: Actor, typed: string | undefined): Promise<{ server: GameServer; plugins: Installed[] }> {
    const server = await this.deps.access.pick(actor, "plugins.view", typed);
    return { server, plugins: await inventoryOf(server) };
  }

  /** For suggestions, which must be quick: no file is read. */
  async names(actor: Actor, guard: Guard, typed: string | undefined): Promise<string[]> {
    const servers = withPlugins(await this.deps.access.pickMany(actor, guard, typed));
    const results = await onEachServer(servers, async (server) => {
      if (!server.host) return (await listPlugins(server.game)).map(({ name }) => name);
      const { files, folders } = await siteOf(server);
      return namesIn(files, folders.plugins, ".cs");
    });
    return [...new Set(results.flatMap((result) => (result.refusal ? [] : result.value)))].sort();
  }

  /** Returns each plugin as its framework lists it afterwards. */
  async control(
    actor: Actor,
    verb: "load" | "unload" | "reload",
    { plugin, server: typed }: PluginQuery,
  ): Promise<ServerResult<Plugin>[]> {
    const { access, turns, pending, clock } = this.deps;
    const servers = withPlugins(await access.pickMany(actor, "plugins.load", typed));
    const act = async (server: GameServer): Promise<Plugin> => {
      const control = await controlOf(server, clock);
      const known = await control.list();
      const files = server.host ? await this.names(actor, "plugins.load", server.id) : [];
      const names = new Set([...known.map(({ name }) => name), ...files]);
      const name = pickName(plugin, [...names], `${server.name} has no plugin`);
      const loaded = known.some((each) => each.name === name && each.state === "loaded");
      if (verb === (loaded ? "load" : "unload"))
        throw new Refusal("conflict", `${name} is ${loaded ? "loaded already" : "not loaded"}.`);
      await pending.forget(server, name);
      if (verb !== "unload") return control.load(name);
      await control.unload(name);
      return { name, state: "unloaded" };
    };
    return onEachServer(servers, (server) =>
      access.perform(actor, { permission: "plugins.load", server, detail: `${verb} ${plugin}` }, () =>
        turns.take(server, () => act(server)),
      ),
    );
  }

  async planRemoval(actor: Actor, query: PluginQuery): Promise<{ server: GameServer; plugin: string }> {
    const server = await this.deps.access.pick(actor, "plugins.install", query.server);
    const { files, folders } = await siteOf(server);
    const names = await namesIn(files, folders.plugins, ".cs");
    return { server, plugin: pickName(query.plugin, names, `${server.name} has no plugin`) };
  }

  async remove(actor: Actor, query: PluginQuery): Promise<GameServer> {
    const { access, deployer } = this.deps;
    const { server, plugin } = await this.planRemoval(actor, query);
    const deed = { permission: "plugins.install", server, detail: `remove ${plugin}` } as const;
    await access.perform(actor, deed, () => deployer.remove(server, plugin, actor));
    return server;
  }

  /** Also of a plugin that has been removed. */
  async history(
    actor: Actor,
    query: PluginQuery,
  ): Promise<{ server: GameServer; plugin: string; versions: FileVersion[] }> {
    const { access, history } = this.deps;
    const server = await access.pick(actor, "plugins.view", query.server);
    const site = await siteOf(server);
    const plugin = await history.pickPlugin(site, query.plugin);
    return { server, plugin, versions: await history.list(server, codePath(site, plugin)) };
  }
}
