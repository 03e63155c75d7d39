import type { Foundation } from "../../foundation.ts";
import type { Messages } from "../../messages/messages.ts";
import type { CommunityServices } from "../community/index.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import { ModFiles } from "../mods/mod-files.ts";
import { Mods } from "../mods/mods.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";
import { MemberPreferences } from "../settings/member-preferences.ts";
import { Navigator } from "../settings/navigator.ts";
import { Pages } from "../settings/pages.ts";
import { Settings } from "../settings/settings.ts";
import { Everyday } from "../settings/sources/everyday.ts";
import { memberPage } from "../settings/sources/member-page.ts";
import { mirrorPage, pluginsPage } from "../settings/sources/mirror.ts";
import { modServerPage } from "../settings/sources/mod-server-page.ts";
import { StoredValues } from "../settings/stored-values.ts";
import { Stores } from "../settings/stores.ts";
import type { TelemetryServices } from "../telemetry/index.ts";
import type { WorldServices } from "../world/index.ts";
import { Panel } from "./panel.ts";
import { operationsTab } from "./tabs/operations.ts";
import { playersTab } from "./tabs/players.ts";
import { pluginsTab } from "./tabs/plugins.ts";
import { reportsTab } from "./tabs/reports.ts";
import { serversTab } from "./tabs/servers.ts";
import { settingsTab } from "./tabs/settings.ts";

export interface PanelServices {
  readonly messages: Messages;
  readonly mods: Mods;
  readonly panel: Panel;
  readonly settings: Settings;
  readonly settingsNavigator: Navigator;
  readonly settingsPages: Pages;
}

export function panelServices(
  deps: Foundation &
    ServerServices &
    MaintenanceServices &
    PlacesServices &
    ModerationServices &
    PluginsServices &
    CommunityServices &
    TelemetryServices &
    WorldServices,
): PanelServices {
  const { config, fleet, messages, configs } = deps;
  const values = new StoredValues(deps);
  const modFiles = new ModFiles({ ...deps, values });
  const spoken = [config.language, ...fleet.all.map(({ language }) => language)];
  const languages = [...new Set(["en", ...spoken, ...config.messages.keys()])];
  const pages = new Pages(config.settings, (plugin) => mirrorPage(plugin, deps));
  pages.add([
    memberPage(messages, languages),
    deps.duties.add(new Everyday({ ...deps, values, languages })).page,
    pluginsPage(
      configs,
      (id) => fleet.get(id).host !== undefined,
      (plugin) => pages.ofPlugin(plugin),
    ),
    modServerPage,
  ]);
  const stores = new Stores({ ...deps, values, modFiles });
  const navigator = new Navigator({ ...deps, pages, stores, preferences: new MemberPreferences(deps) });
  const panel = new Panel(deps);
  const tabs = [serversTab, operationsTab, playersTab, reportsTab, pluginsTab, settingsTab];
  panel.add(tabs.map((tab) => tab({ ...deps, navigator, pages })));
  return {
    messages,
    mods: new Mods({ ...deps, values, modFiles }),
    panel,
    settings: new Settings({ ...deps, navigator }),
    settingsNavigator: navigator,
    settingsPages: pages,
  };
}
