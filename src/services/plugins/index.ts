import type { Foundation } from "../../foundation.ts";
import { PluginCatalogue } from "../../sources/plugins/catalogue.ts";
import { codefling } from "../../sources/plugins/codefling.ts";
import { serverArmour } from "../../sources/plugins/server-armour.ts";
import { umod } from "../../sources/plugins/umod.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import { Packs } from "../packs/packs.ts";
import { PackStore } from "../packs/store.ts";
import { Perms } from "../perms/perms.ts";
import { ConfigUpgrades } from "../plugin-files/config-upgrades.ts";
import { ConfigWatch } from "../plugin-files/config-watch.ts";
import { Configs } from "../plugin-files/configs.ts";
import { DataFiles } from "../plugin-files/data-files.ts";
import { PluginEditor } from "../plugin-files/editor.ts";
import { FileHistory } from "../plugin-files/history.ts";
import { JsonFiles } from "../plugin-files/json-files.ts";
import { LangFiles } from "../plugin-files/lang-files.ts";
import { PendingLoads } from "../plugin-files/pending-loads.ts";
import { Turns } from "../plugin-files/turns.ts";
import { AfterLoads } from "./after-loads.ts";
import { Deployer } from "./deployer.ts";
import { Plugins } from "./plugins.ts";
import { Releases } from "./releases.ts";
import { RideAlong } from "./ride-along.ts";
import { Shipper } from "./shipments.ts";
import { UpdateCheck } from "./update-check.ts";
import { UpdateTimer } from "./update-timer.ts";

export interface PluginsServices {
  readonly plugins: Plugins;
  readonly pluginReleases: Releases;
  readonly pluginPacks: Packs;
  readonly perms: Perms;
  readonly configs: Configs;
  readonly dataFiles: DataFiles;
  readonly langFiles: LangFiles;
  readonly jsonFiles: JsonFiles;
  /** For services that change a plugin's file under a permission of their own. */
  readonly pluginEditor: PluginEditor;
}

type Earlier = Foundation & MaintenanceServices & ModerationServices;

/** Codefling comes first because one request answers for all plugins, which saves the others' allowances. */
function catalogueOf({ http, clock, config: { sources, plugins } }: Earlier): PluginCatalogue {
  const all = [
    codefling(http, clock, sources.codefling, plugins.codeflingToken),
    umod(http, sources.umod),
    serverArmour(http, sources.serverarmour),
  ];
  return new PluginCatalogue(all, clock);
}

export function pluginsServices(earlier: Earlier): PluginsServices {
  const { duties, updateRiders } = earlier;
  const base = {
    ...earlier,
    history: new FileHistory(earlier),
    turns: new Turns(earlier),
    catalogue: catalogueOf(earlier),
  };
  const guarded = { ...base, pending: duties.add(new PendingLoads(base)), check: new UpdateCheck(base) };
  const editing = { ...guarded, editor: new PluginEditor(guarded) };
  const upgrading = { ...editing, upgrades: new ConfigUpgrades(editing), jsonFiles: new JsonFiles(editing) };
  const deps = { ...upgrading, deployer: new Deployer(upgrading) };

  const [rideAlong, configWatch] = [new RideAlong(deps), new ConfigWatch(deps)];
  updateRiders.add(rideAlong);
  duties.add(new UpdateTimer(deps));
  duties.add(
    new AfterLoads(deps, async (server) => {
      await rideAlong.settle(server);
      await configWatch.look(server);
    }),
  );
  return {
    plugins: new Plugins(deps),
    pluginReleases: new Releases({ ...deps, shipper: new Shipper(deps) }),
    pluginPacks: new Packs({ ...deps, store: new PackStore(deps) }),
    perms: new Perms(deps),
    configs: new Configs(deps),
    dataFiles: new DataFiles(deps),
    langFiles: new LangFiles(deps),
    jsonFiles: deps.jsonFiles,
    pluginEditor: deps.editor,
  };
}
