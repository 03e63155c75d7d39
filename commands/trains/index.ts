import { posix } from "node:path";
import { inline } from "../../src/discord/markdown.ts";
import { command, group, previewed } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { plural } from "../../src/formats/text.ts";
import { THROTTLES, TRACKS } from "../../src/games/rust/trains/trace.ts";
import { findTrigger, labelOf, parseTriggerId } from "../../src/games/rust/trains/trigger.ts";
import { reloadWords } from "../views/plugin-reload.ts";
import { previewOf } from "../views/preview.ts";
import { editing } from "./edit.ts";
import { server, trigger } from "./options.ts";
import { journeyView, PLUGIN, timetableView, triggerWords } from "./views.ts";

const LONGEST_SHOWN = 1900;
const viewing = { permission: "trains.view", effect: "reads" } as const;
const route = option.text("Only what a train of this route obeys", { max: 60 }).optional();
const kind = option.choice("Which triggers", ["map", "tunnel"]).optional();

const list = command({
  ...viewing,
  name: "list",
  description: "List triggers by route",
  paged: true,
  options: { route, kind, server },
  run: async ({ actor, args, page }, { trains }) => timetableView(await trains.list(actor, args), page),
});

const show = command({
  ...viewing,
  name: "show",
  description: "Show one trigger with its commands",
  options: { trigger, server },
  run: async ({ actor, args }, { trains }) => ({
    content: triggerWords(
      findTrigger((await trains.list(actor, args)).triggers, parseTriggerId(args.trigger)),
      LONGEST_SHOWN,
    ),
  }),
});

const map = command({
  ...viewing,
  name: "map",
  description: "Draw the map triggers on the map",
  options: { route, server },
  run: async ({ actor, args }, { trains }) => ({
    files: [{ name: "trains.png", data: await trains.draw(actor, args) }],
  }),
});

const trace = command({
  ...viewing,
  name: "trace",
  description: "Walk a train through triggers, and see what it does at each",
  options: {
    triggers: option.text("In order: ids such as M1 M2, or options between commas", { max: 1000 }),
    throttle: option.choice("How it starts, if not as the plugin's config says", THROTTLES).optional(),
    track: option.choice("Which way it turns at first", TRACKS).optional(),
    route: option.text("The route that it is on", { max: 60 }).optional(),
    conductor: option.boolean("Whether it has a conductor at the start").optional(),
    server,
  },
  run: async ({ actor, args }, { trains }) => journeyView(await trains.trace(actor, args)),
});

const respawn = command({
  name: "respawn",
  description: "Spawn a trigger's train afresh",
  permission: "trains.edit",
  options: { trigger, server },
  run: async ({ actor, args }, { trains }) => ({
    content: `${PLUGIN} is respawning the train of **${labelOf(await trains.respawn(actor, args.server, args.trigger))}**.`,
  }),
});

const reset = previewed({
  name: "reset",
  description: "Take the conductors off all automated trains",
  permission: "trains.edit",
  options: { server },
  async preview({ actor, args }, { access }) {
    const { id, name } = await access.pick(actor, "trains.edit", args.server);
    const message = previewOf(`Reset the trains on ${name}?`, [
      "Every train will lose its conductor, except those that a trigger spawned with one.",
    ]);
    return { message, plan: { server: id } };
  },
  confirm: async ({ actor, plan }, { trains }) => ({
    content: `${PLUGIN} has removed ${plural(await trains.reset(actor, plan.server), "conductor")}.`,
  }),
});

const exportFile = command({
  ...viewing,
  name: "export",
  description: "Get the triggers as the plugin's own file",
  options: { kind, server },
  async run({ actor, args }, { trains }) {
    const file = await trains.export(actor, args);
    return {
      content: `${plural(file.triggers.length, `${file.kind} trigger`)}.`,
      files: [{ name: posix.basename(file.name), data: file.content }],
    };
  },
});

const importFile = previewed({
  name: "import",
  description: "Replace the map's or the tunnels' triggers with those of a file",
  permission: "trains.edit",
  options: { file: option.attachment("A file of the plugin, or from /trains export", { maxMb: 2 }), server },
  async preview({ actor, args: { file, server: typed } }, { triggerTransfers, serverName }) {
    const plan = await triggerTransfers.planImport(actor, typed, file.name, await file.read());
    const going =
      plan.going === undefined ? "unreadable file of triggers" : plural(plan.going, `${plan.kind} trigger`);
    const line = `Garrison will replace the ${going} on **${inline(serverName(plan.server))}** with the ${plan.coming} in this file.`;
    return { message: previewOf(`Import ${file.name}?`, [line]), plan };
  },
  async confirm({ actor, plan }, { triggerTransfers }) {
    const { reloaded } = await triggerTransfers.import(actor, plan);
    return {
      content: `Imported ${plural(plan.coming, `${plan.kind} trigger`)}. ${reloadWords(PLUGIN, reloaded)}`,
    };
  },
});

const carry = command({
  name: "carry",
  description: "Bring back the triggers that this map had in an earlier wipe",
  permission: "trains.edit",
  options: { server },
  run: async ({ actor, args }, { triggerTransfers }) => ({
    content: `Carried ${plural(await triggerTransfers.carry(actor, args.server), "trigger")} over.`,
  }),
});

export const trains = group({
  name: "trains",
  description: "Manage the triggers that drive Automated Workcarts' trains",
  subcommands: [list, show, map, trace, ...editing, respawn, reset, exportFile, importFile, carry],
});
