import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Difference, differences } from "../../formats/json/differences.ts";
import { withSecretsOf } from "../../formats/json/upgrades.ts";
import type { Access } from "../access/access.ts";
import type { FileRef, JsonFiles, Proposal } from "./json-files.ts";
import { configPath, namesIn, pickName, type Site, siteOf } from "./site.ts";

export interface ConfigQuery {
  readonly plugin: string;
  readonly server?: string | undefined;
}

function configOf(site: Site, plugin: string): FileRef {
  return { kind: "config", server: site.server.id, path: configPath(site, plugin), plugin };
}

/** Finds plugins' configs, and works between servers. `JsonFiles` does the rest. */
export class Configs {
  constructor(private readonly deps: { readonly access: Access; readonly jsonFiles: JsonFiles }) {}

  /** The plugins that have a config. */
  async names(actor: Actor, server: string | undefined): Promise<string[]> {
    const { files, folders } = await this.#site(actor, server);
    return namesIn(files, folders.config, ".json");
  }

  async locate(actor: Actor, { plugin, server }: ConfigQuery): Promise<FileRef> {
    const site = await this.#site(actor, server);
    const names = await namesIn(site.files, site.folders.config, ".json");
    return configOf(site, pickName(plugin, names, `${site.server.name} has no config for`));
  }

  /** Each side is the file as it is, unless a number in its history is given. */
  async compareServers(
    actor: Actor,
    file: FileRef,
    other: string,
    ownVersion?: number,
    theirVersion?: number,
  ): Promise<Iterable<Difference>> {
    const { jsonFiles } = this.deps;
    const theirs = await this.locate(actor, { plugin: file.plugin ?? "", server: other });
    const own = await jsonFiles.read(actor, file, ownVersion);
    return differences(own.root, (await jsonFiles.read(actor, theirs, theirVersion)).root);
  }

  /** The target keeps the secrets that it has set. */
  async planCopy(
    actor: Actor,
    { plugin, from, to }: { plugin: string; from: string; to: string },
  ): Promise<Proposal> {
    const { jsonFiles } = this.deps;
    const source = await this.locate(actor, { plugin, server: from });
    const target = configOf(await this.#site(actor, to), source.plugin ?? plugin);
    if (source.server === target.server) throw new Refusal("invalid_input", "Name two different servers.");
    const incoming = await jsonFiles.read(actor, source);
    return jsonFiles.planFile(actor, target, `Copied from ${source.server}`, (own) =>
      own ? withSecretsOf(incoming, own.root) : incoming.with([]),
    );
  }

  async #site(actor: Actor, server: string | undefined): Promise<Site> {
    return siteOf(await this.deps.access.pick(actor, "config.view", server));
  }
}
