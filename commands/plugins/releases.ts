import type { Actor } from "../../src/core/actor.ts";
import { pageOf } from "../../src/core/page.ts";
import { inline } from "../../src/discord/markdown.ts";
import { button, type Message, row } from "../../src/discord/message.ts";
import {
  type Action,
  action,
  type Command,
  command,
  previewed,
  type Reply,
} from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { listSome, plural, truncate } from "../../src/formats/text.ts";
import type { Services } from "../../src/services/index.ts";
import type { Shipment } from "../../src/services/plugins/shipments.ts";
import { UPDATE_PLUGIN, UPDATES_ON_A_CARD, updateCard } from "../../src/services/plugins/update-card.ts";
import { type Check, isAutomatic } from "../../src/services/plugins/update-check.ts";
import { pluginOption, versionOption } from "../options/plugin.ts";
import { deliveriesView, shippingView } from "../views/shipments.ts";

const UPDATE_ALL = "plugins.update-all";
const servers = option.server({ all: true }).optional();

async function confirm(
  { actor, plan }: { actor: Actor; plan: readonly Shipment[] },
  { pluginReleases }: Services,
): Promise<Message> {
  return deliveriesView(await pluginReleases.ship(actor, plan));
}

function checkView(
  { updates, current, unlisted, unchecked, skipped, faults }: Check,
  wanted: number,
  scope = "",
): Reply {
  const page = pageOf(updates, wanted, UPDATES_ON_A_CARD);
  const none =
    unchecked.length + faults.length > 0 ? "No plugin update was found" : "No plugin needs an update";
  const card = updateCard(
    updates.length > 0 ? plural(updates.length, "plugin update") : none,
    page.items,
    scope,
  );
  const lists = {
    "Up to date": current,
    "In no catalogue": unlisted,
    "Not checked": unchecked,
    "Excluded or unloaded": skipped,
  };
  const fields = [
    ...Object.entries(lists).map(([name, names]) => ({
      name,
      value: truncate(inline(listSome(names)), 300),
    })),
    { name: "Could not be asked", value: truncate(faults.map(inline).join("\n"), 600) },
  ].filter(({ value }) => value !== "");
  const several = updates.filter(isAutomatic).length > 1 && scope.length < 80;
  return {
    embeds: card.embeds?.map((embed) => ({ ...embed, fields })),
    components: [
      ...(card.components ?? []),
      ...(several ? [row(button(UPDATE_ALL, scope, "Update all"))] : []),
    ],
    page,
  };
}

export const releaseCommands: readonly Command[] = [
  command({
    name: "check",
    description: "Look for new releases of the plugins on all servers",
    permission: "plugins.view",
    effect: "reads",
    paged: true,
    options: { server: servers },
    run: async ({ actor, args, page }, { pluginReleases }) =>
      checkView(await pluginReleases.check(actor, args.server), page, args.server),
  }),
  previewed({
    name: "update",
    description: "Update one plugin, or all that can be downloaded, wherever it is needed",
    permission: "plugins.install",
    options: { plugin: pluginOption("The default is all of them").optional(), server: servers },
    preview: async ({ actor, args }, { pluginReleases }) =>
      shippingView(await pluginReleases.planUpdate(actor, args)),
    confirm,
  }),
  previewed({
    name: "install",
    description: "Install a plugin from uMod or Codefling",
    permission: "plugins.install",
    options: {
      plugin: option.text("The name of its file, such as Kits", { max: 80 }),
      from: option.choice("Which catalogue, if both have the name", ["uMod", "Codefling"]).optional(),
      server: servers,
    },
    preview: async ({ actor, args }, { pluginReleases }) =>
      shippingView(await pluginReleases.planInstall(actor, args)),
    confirm,
  }),
  previewed({
    name: "upload",
    description: "Send a .cs file to the servers that need it",
    permission: "plugins.upload",
    options: {
      file: option.attachment("The plugin's source", { maxMb: 8 }),
      server: { ...servers, description: "Send it here, or to all, even if it is new or older there" },
    },
    preview: async ({ actor, args: { file, server } }, { pluginReleases }) =>
      shippingView(await pluginReleases.planUpload(actor, file.name, await file.read(), server)),
    confirm,
  }),
  previewed({
    name: "rollback",
    description: "Go back to an earlier version of a plugin, or bring back one that was removed",
    permission: "plugins.install",
    options: {
      plugin: pluginOption(),
      version: versionOption("Its number in /plugins history. The default is the one before").optional(),
      server: option.server().optional(),
    },
    preview: async ({ actor, args }, { pluginReleases }) =>
      shippingView(await pluginReleases.planRollback(actor, { ...args, number: args.version })),
    confirm,
  }),
];

export const releaseActions: readonly Action[] = [
  // The card that holds the button is the preview.
  action({
    name: UPDATE_PLUGIN,
    permission: "plugins.install",
    async run({ actor, value }, services) {
      const [plugin = "", ...scope] = value.split(":");
      const query = { plugin, server: scope.join(":") || undefined };
      return confirm(
        { actor, plan: (await services.pluginReleases.planUpdate(actor, query)).shipments },
        services,
      );
    },
  }),
  action({
    name: UPDATE_ALL,
    permission: "plugins.install",
    effect: "reads",
    run: ({ value, invoke }) => invoke("plugins update", { server: value }),
  }),
];
