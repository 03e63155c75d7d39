import type { Fleet } from "../../../fleet/fleet.ts";
import { listPlugins } from "../../../games/rust/plugins.ts";
import type { Tab } from "../tab.ts";

export function pluginsTab({ fleet }: { readonly fleet: Fleet }): Tab {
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
      return {
        items: plugins.map(({ name, state }) => ({ id: name, label: name, detail: state })),
        buttons:
          selected === undefined
            ? []
            : [{ label: "Configure", permission: "config.view", settings: `plugins/${selected}` }],
      };
    },
  };
}
