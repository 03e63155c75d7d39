import type { Identity } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { PluginControl } from "../../games/rust/plugin-control.ts";
import type { ConfigUpgrade, ConfigUpgrades } from "../plugin-files/config-upgrades.ts";
import { controlIfRunning } from "../plugin-files/editor.ts";
import type { FileHistory } from "../plugin-files/history.ts";
import { loadFault, type PendingLoads, putFile } from "../plugin-files/pending-loads.ts";
import { codePath, configPath, LARGEST, type Site, siteOf } from "../plugin-files/site.ts";
import type { Turns } from "../plugin-files/turns.ts";
import { infoOf, readCode } from "./inventory.ts";

export interface Code {
  readonly name: string;
  readonly version: string;
  readonly code: Buffer;
}

export interface Deployed {
  /** Undefined for a plugin that is new to the server. */
  readonly from: string | undefined;
  readonly to: string;
  /** False on a stopped server, where nothing has compiled it yet. */
  readonly loaded: boolean;
  readonly upgrade?: ConfigUpgrade | undefined;
}

/** A plugin's files at one moment, with their numbers in the history. */
export interface Snapshot {
  readonly version: string | undefined;
  readonly code: Buffer | undefined;
  readonly config: Buffer | undefined;
  readonly codeNumber: number;
  readonly configNumber: number;
}

interface DeployerDeps {
  readonly history: FileHistory;
  readonly pending: PendingLoads;
  readonly turns: Turns;
  readonly upgrades: ConfigUpgrades;
  readonly clock: Clock;
}

/** Puts plugins' code on servers, and takes it back if it does not load. It checks no permission. */
export class Deployer {
  constructor(private readonly deps: DeployerDeps) {}

  /** `origin` ends the note in the history, as in "from uMod". */
  deploy(server: GameServer, release: Code, author: Identity, origin: string): Promise<Deployed> {
    const { turns, history, pending, upgrades, clock } = this.deps;
    const { name, version, code } = release;
    return turns.take(server, async () => {
      const [site, control] = [await siteOf(server), await controlIfRunning(server, clock)];
      const path = codePath(site, name);
      const before = await this.snapshot(site, name);
      if (control) {
        const state = (await control.find(name))?.state;
        await pending.during(server, name, async (undoable) => {
          await undoable({ path, number: before.codeNumber });
          await putFile(server, path, code);
          const fault = await loadFault(control, name);
          if (!fault) return;
          const outcome = await this.goBack(site, control, name, before, state !== "unloaded");
          throw new Refusal("game_refused", `${fault} ${outcome}`);
        });
      } else await putFile(server, path, code);
      await history.keep(server, path, code, { author, note: `${version} ${origin}` });
      const upgrade = control && (await upgrades.follow(site, name, before.config));
      return { from: before.version, to: version, loaded: control !== undefined, upgrade };
    });
  }

  /** Its config and data stay, and its code goes into the history. */
  remove(server: GameServer, name: string, author: Identity): Promise<void> {
    const { turns, history, pending, clock } = this.deps;
    return turns.take(server, async () => {
      const [site, control] = [await siteOf(server), await controlIfRunning(server, clock)];
      if (!(await this.snapshot(site, name)).code)
        throw new Refusal("not_found", `${server.name} has no file ${codePath(site, name)}.`);
      await pending.forget(server, name);
      if (await control?.isLoaded(name)) await control?.unload(name);
      await putFile(server, codePath(site, name), undefined);
      await history.keep(server, codePath(site, name), undefined, { author, note: "Removed" });
    });
  }

  async snapshot(site: Site, name: string): Promise<Snapshot> {
    const { history } = this.deps;
    const code = await readCode(site, name);
    const config = await site.files.read(configPath(site, name), LARGEST.config);
    const version = code && ((await infoOf(code))?.version ?? "an unknown version");
    const note = version && `${version} as found`;
    return {
      ...{ version, code, config },
      codeNumber: await history.keep(site.server, codePath(site, name), code, { note }),
      configNumber: await history.keep(site.server, configPath(site, name), config),
    };
  }

  /** Puts back a plugin's code and config, and says in a sentence how things stand. The caller has the turn. */
  async goBack(
    site: Site,
    control: PluginControl,
    name: string,
    { version, code, config }: Pick<Snapshot, "version" | "code" | "config">,
    load: boolean,
  ): Promise<string> {
    const { server, files } = site;
    // A release that fails as it starts may have rewritten its config by then.
    if (config && !(await files.read(configPath(site, name), LARGEST.config))?.equals(config)) {
      if (await control.isLoaded(name)) await control.unload(name);
      await putFile(server, configPath(site, name), config);
    }
    await putFile(server, codePath(site, name), code);
    if (!code) return "Its file was taken away again.";
    if (!load) return `It was rolled back to ${version}.`;
    const fault = await loadFault(control, name);
    // The framework also watches the folder, so a second report of the first failure can arrive late.
    if (!fault || (await control.isLoaded(name)))
      return `It was rolled back to ${version}, which is running.`;
    return `It was rolled back to ${version}, which fails too. ${fault}`;
  }
}
