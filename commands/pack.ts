import { code, inline, stamp, who } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { listSome, plural, truncate } from "../src/formats/text.ts";
import type { Drift } from "../src/services/packs/drift.ts";
import type { Setup } from "../src/services/packs/setup.ts";
import type { PackSummary } from "../src/services/packs/store.ts";
import { nameOption } from "./options/plugin.ts";
import { listPage } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";
import { linesReply } from "./views/results.ts";

const name = nameOption("The pack's name, such as 2x", async ({ actor }, { pluginPacks }) =>
  (await pluginPacks.list(actor)).map((each) => each.name),
);
const server = option.server().optional();
const READS = { permission: "pack.view", effect: "reads", paged: true } as const;

function contentsOf({ plugins, groups }: Setup): string {
  const configs = plugins.filter(({ config }) => config).length;
  return `${plural(plugins.length, "plugin")}, ${plural(configs, "config")} and ${plural(Object.keys(groups).length, "group")}`;
}

function summaryOf({ name: pack, plugins, savedAt, savedBy }: PackSummary, from: string): string {
  return `**${inline(pack)}**: ${plural(plugins, "plugin")}, saved from ${inline(from)} ${stamp(savedAt, "R")} by ${who(savedBy)}`;
}

function remedyOf(drift: Drift): string {
  const { subject } = drift;
  if (drift.kind === "permissions")
    return `${drift.surplus ? "- Revoke from" : "+ Grant to"} ${subject}: ${drift.permissions.join(", ")}`;
  if (drift.kind === "group") return `+ Create the group ${subject}`;
  if (drift.kind === "plugin") return `- Remove ${subject}`;
  return `+ ${drift.kind === "code" ? "Install" : "Configure"} ${subject}, which ${drift.text}`;
}

export const pack = group({
  name: "pack",
  description: "Save a server's plugins, configs and groups, and give them to others",
  subcommands: [
    command({
      ...READS,
      name: "list",
      description: "List the packs",
      options: {},
      async run({ actor, page }, { pluginPacks, serverName }) {
        const items = await pluginPacks.list(actor);
        const lineOf = (each: PackSummary): string => summaryOf(each, serverName(each.server));
        const empty = "There are none. /pack save makes one.";
        return listPage({ title: plural(items.length, "pack"), items, lineOf, empty }, page);
      },
    }),
    command({
      ...READS,
      name: "show",
      description: "Show what is in a pack",
      options: { name },
      async run({ actor, args, page }, { pluginPacks }) {
        const found = await pluginPacks.get(actor, args.name);
        const items = [
          ...found.plugins.map(
            (each) => `${inline(each.name)} ${each.version}${each.config ? ", with its config" : ""}`,
          ),
          ...Object.entries(found.groups).map(
            ([each, held]) => `Group ${code(each)}: ${inline(listSome(held, 5)) || "no permissions"}`,
          ),
        ];
        return listPage(
          {
            title: `${inline(found.name)}: ${contentsOf(found)}`,
            items,
            lineOf: String,
            empty: "It is empty.",
          },
          page,
        );
      },
    }),
    previewed({
      name: "save",
      description: "Save a server's running plugins, their configs and its groups as a pack",
      permission: "pack.save",
      options: { name, server },
      async preview({ actor, args }, { pluginPacks }) {
        const plan = await pluginPacks.planSave(actor, args);
        const idle = plan.setup.idle.map((each) => each.name);
        const lines = [
          `It will hold ${contentsOf(plan.setup)}.`,
          plan.replaces && `That replaces the pack that was saved ${stamp(plan.replaces.savedAt, "R")}.`,
          idle.length > 0 && `These are not running, and are left out: ${inline(listSome(idle))}.`,
        ];
        return {
          message: previewOf(`Save ${plan.server.name} as the pack ${plan.name}?`, lines),
          plan: { name: plan.name, server: plan.server.id },
        };
      },
      confirm: async ({ actor, plan }, { pluginPacks }) => ({
        content: `Saved ${contentsOf(await pluginPacks.save(actor, plan))} as **${inline(plan.name)}**.`,
      }),
    }),
    command({
      ...READS,
      name: "drift",
      description: "Show how servers differ from a pack",
      options: { name, server: option.server({ all: true }).optional() },
      async run({ actor, args, page }, { pluginPacks }) {
        const { pack: found, results } = await pluginPacks.drift(actor, args);
        const items = results.flatMap((result) => {
          const where = `**${inline(result.server.name)}**`;
          if (result.refusal) return `❌ ${where}: ${inline(result.refusal.message)}`;
          if (result.value.length === 0) return `✅ ${where} matches it.`;
          return result.value.map(({ subject, text }) => `${where}: ${code(subject)} ${inline(text)}`);
        });
        return listPage({ title: `Drift from ${inline(found.name)}`, items, lineOf: String }, page);
      },
    }),
    previewed({
      name: "apply",
      description: "Give a server what is in a pack",
      permission: "pack.apply",
      options: {
        name,
        server,
        exact: option.boolean("Also take away other plugins, and other permissions of its groups").optional(),
      },
      async preview({ actor, args }, { pluginPacks }) {
        const {
          pack: found,
          server: target,
          drifts,
          kept,
          fingerprint,
        } = await pluginPacks.planApply(actor, args);
        const stays = [...new Set(kept.map(({ subject }) => subject))];
        const rest = stays.length > 0 && `What it has beyond the pack stays: ${inline(listSome(stays, 5))}.`;
        const order = { name: found.name, server: target.id, exact: args.exact };
        return {
          message: previewOf(`Apply the pack ${found.name} to ${target.name}?`, [rest], {
            lines: drifts.map(remedyOf),
            fileName: "pack.diff",
          }),
          plan: { order, fingerprint },
        };
      },
      async confirm({ actor, plan }, { pluginPacks }) {
        const {
          pack: found,
          server: target,
          failures,
        } = await pluginPacks.apply(actor, plan.order, plan.fingerprint);
        const done = `Applied **${inline(found.name)}** to **${inline(target.name)}**`;
        if (failures.length === 0) return { content: `${done}.` };
        const lines = failures.map(({ subject, cause }) => `${subject}: ${truncate(cause, 1200)}`);
        return linesReply(`${done}, but for ${plural(failures.length, "part")}:`, {
          lines,
          fileName: "failures.txt",
        });
      },
    }),
    previewed({
      name: "delete",
      description: "Delete a pack. No server changes",
      permission: "pack.save",
      options: { name },
      async preview({ actor, args }, { pluginPacks }) {
        const found = await pluginPacks.planDelete(actor, args.name);
        return {
          message: previewOf(`Delete the pack ${found.name}?`, [
            `It holds ${contentsOf(found)}. No server changes.`,
          ]),
          plan: { name: found.name },
        };
      },
      async confirm({ actor, plan }, { pluginPacks }) {
        await pluginPacks.delete(actor, plan.name);
        return { content: `Deleted the pack **${inline(plan.name)}**.` };
      },
    }),
  ],
});
