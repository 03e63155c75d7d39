import { inline } from "../../src/discord/markdown.ts";
import { type Command, command, previewed } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { plural, truncate } from "../../src/formats/text.ts";
import type { Installed } from "../../src/services/plugins/inventory.ts";
import { pluginOption } from "../options/plugin.ts";
import { historyView } from "../views/json.ts";
import { listPage } from "../views/lists.ts";
import { previewOf } from "../views/preview.ts";
import { serverResults } from "../views/results.ts";

const plugin = pluginOption();
const server = option.server().optional();
const MARKS: Readonly<Record<Installed["state"], string>> = {
  loaded: "✅",
  failed: "❌",
  unloaded: "⏸️",
  stopped: "⏹️",
};

function lineOf({ name, state, version, author, error }: Installed): string {
  const about = [version, author && `by ${truncate(author, 40)}`].filter(Boolean).join(" ");
  const trouble =
    state === "failed"
      ? `: ${inline(truncate(error ?? "failed", 150))}`
      : state === "unloaded"
        ? ", unloaded"
        : "";
  return `${MARKS[state]} **${inline(name)}**${about && ` ${inline(about)}`}${trouble}`;
}

function control(name: "load" | "unload" | "reload", description: string): Command {
  return command({
    ...{ name, description, permission: "plugins.load" },
    options: { plugin, server: option.server({ all: true }).optional() },
    run: async ({ actor, args }, { plugins }) =>
      serverResults(await plugins.control(actor, name, args), (now) =>
        inline(
          now.state === "loaded" ? `${now.name} ${now.version} is running.` : `${now.name} is unloaded.`,
        ),
      ),
  });
}

export const controlCommands: readonly Command[] = [
  command({
    name: "list",
    description: "List a server's plugins, those that failed first",
    permission: "plugins.view",
    effect: "reads",
    paged: true,
    options: { server },
    async run({ actor, args, page }, { plugins }) {
      const found = await plugins.list(actor, args.server);
      const items = found.plugins.toSorted(
        (a, b) => Number(b.state === "failed") - Number(a.state === "failed"),
      );
      const title = `${plural(items.length, "plugin")} on ${inline(found.server.name)}`;
      const footer =
        items[0]?.state === "stopped" ? "The server is not answering. These are its files." : undefined;
      return listPage(
        {
          title,
          items,
          lineOf,
          footer,
          empty: "There are none. /plugins install and /plugins upload add one.",
        },
        page,
      );
    },
  }),
  control("load", "Load a plugin"),
  control("unload", "Unload a plugin, until it is loaded or the server restarts"),
  control("reload", "Compile and load a plugin again"),
  previewed({
    name: "remove",
    description: "Unload a plugin and take its file away",
    permission: "plugins.install",
    options: { plugin, server },
    async preview({ actor, args }, { plugins }) {
      const found = await plugins.planRemoval(actor, args);
      const message = previewOf(`Remove ${found.plugin} from ${found.server.name}?`, [
        "Its config and data stay, and /plugins rollback brings it back.",
      ]);
      return { message, plan: { plugin: found.plugin, server: found.server.id } };
    },
    async confirm({ actor, plan }, { plugins }) {
      const { name } = await plugins.remove(actor, plan);
      return { content: `Removed **${inline(plan.plugin)}** from **${inline(name)}**.` };
    },
  }),
  command({
    name: "history",
    description: "List the versions of a plugin that can be gone back to",
    permission: "plugins.view",
    effect: "reads",
    paged: true,
    options: { plugin, server },
    async run({ actor, args, page }, { plugins }) {
      const found = await plugins.history(actor, args);
      return historyView(`${found.plugin} on ${found.server.name}`, found.versions, page);
    },
  }),
];
