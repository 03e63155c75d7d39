import type { Fleet } from "../../../fleet/fleet.ts";
import { plural } from "../../../formats/text.ts";
import { listPlugins, type Plugin } from "../../../games/rust/plugins.ts";
import { localise } from "../../settings/model.ts";
import type { Pages } from "../../settings/pages.ts";
import type { Tab, TabButton } from "../tab.ts";

function buttonsFor({ name }: Plugin, pages: Pages): TabButton[] {
  const own = pages.ofPlugin(name);
  return own.map(({ id, title, permission = "settings.edit" }) => ({
    label: own.length === 1 ? "Configure" : `Configure ${localise(title, "en")}`,
    permission,
    settings: id,
  }));
}

export function pluginsTab({ fleet, pages }: { readonly fleet: Fleet; readonly pages: Pages }): Tab {
  return {
    id: "plugins",
    icon: "🧩",
    name: "Plugins",
    order: 500,
    group: "primary",
    permission: "plugins.view",
    perServer: true,
    async render({ server = "", selected }) {
      const plugins = await listPlugins(fleet.get(server).game);
      const picked = plugins.find(({ name }) => name === selected);
      return {
        text: `${plural(plugins.length, "plugin")}.`,
        items: plugins.map(({ name, state, version, error }) => ({
          id: name,
          label: name,
          detail: [version, state, error].filter(Boolean).join(", "),
        })),
        buttons: picked ? buttonsFor(picked, pages) : [],
      };
    },
  };
}
