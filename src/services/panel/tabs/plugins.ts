import { plural } from "../../../formats/text.ts";
import type { Installed } from "../../plugins/inventory.ts";
import type { Plugins } from "../../plugins/plugins.ts";
import { localise } from "../../settings/model.ts";
import { guardOf } from "../../settings/navigator.ts";
import type { Pages } from "../../settings/pages.ts";
import type { Tab, TabButton } from "../tab.ts";

function buttonsFor({ name, state }: Installed, server: string, pages: Pages): TabButton[] {
  const options = { plugin: name, server };
  const own = pages.ofPlugin(name);
  return [
    ...own.map((page) => ({
      label: own.length === 1 ? "Configure" : `Configure ${localise(page.title, "en")}`,
      permission: guardOf(page),
      settings: page.id,
    })),
    ...(state === "loaded" ? ["Reload", "Unload"] : ["Load"]).map(
      (label): TabButton => ({
        label,
        permission: "plugins.load",
        command: `plugins ${label.toLowerCase()}`,
        options,
      }),
    ),
    { label: "Update", permission: "plugins.install", command: "plugins update", options },
  ];
}

export function pluginsTab({ plugins, pages }: { readonly plugins: Plugins; readonly pages: Pages }): Tab {
  return {
    id: "plugins",
    icon: "🧩",
    name: "Plugins",
    order: 500,
    group: "primary",
    permission: "plugins.view",
    perServer: true,
    async render({ member, server = "", selected }) {
      const installed = (await plugins.list(member, server)).plugins;
      const picked = installed.find(({ name }) => name === selected);
      return {
        text: `${plural(installed.length, "plugin")}.`,
        items: installed.map(({ name, state, version, error }) => ({
          id: name,
          label: name,
          detail: [version, state, error].filter(Boolean).join(", "),
        })),
        buttons: [
          ...(picked ? buttonsFor(picked, server, pages) : []),
          { label: "Check for updates", command: "plugins check", options: { server } },
        ],
      };
    },
  };
}
