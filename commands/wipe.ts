import { inline, stamp } from "../src/discord/markdown.ts";
import { COLORS, type Message } from "../src/discord/message.ts";
import { action, command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { truncate } from "../src/formats/text.ts";
import { describeWishes } from "../src/orchestrator/wipe/spec.ts";
import { APPROVE_WIPE } from "../src/services/wipes/approvals.ts";
import type { Outlook } from "../src/services/wipes/wipe-dates.ts";
import type { Ordered } from "../src/services/wipes/wipes.ts";
import { delayOption, mapOptions, switchOptions, wishesFrom, worldOption } from "./options/wipe.ts";
import { filesPreview, plannedLine, whenWords, wipeLines } from "./views/changeover.ts";
import { limitLines } from "./views/limits.ts";
import { previewOf } from "./views/preview.ts";
import { begunReply } from "./views/results.ts";
import { cancel, reinstate } from "./wipe-cancel.ts";

const server = option.server().optional();

function orderedReply({ server, order, operation, awaitsApproval }: Ordered): Message {
  const name = `**${inline(server.name)}**`;
  if (awaitsApproval)
    return { content: `The wipe of ${name} waits for another staff member, who can use /wipe approve.` };
  if (operation) return begunReply(`${name} wipes ${stamp(operation.dueAt, "R")}.`, { server, operation });
  return {
    content: `${name} wipes on ${"date" in order ? stamp(new Date(order.date), "F") : "its date"}. Set its map with /wipe next.`,
  };
}

function outlookReply({ server, wipes, calledOff, held }: Outlook): Message {
  const wishes = describeWishes(held).map((line) => inline(truncate(line, 300)));
  const lines = [
    ...(wipes.length > 0
      ? wipes.map((wipe, index) => `${index + 1}. ${plannedLine(wipe)}`)
      : ["No wipe is planned."]),
    ...(calledOff.length > 0 ? ["**Called off.** /wipe reinstate takes that back."] : []),
    ...calledOff.map((wipe, index) => `${index + 1}. ${plannedLine(wipe)}`),
    ...(wishes.length > 0
      ? ["**For the next wipe only**", ...wishes]
      : ["Nothing is set for the next wipe."]),
  ];
  return {
    embeds: [
      { title: `Wipes of ${inline(server.name)}`, description: lines.join("\n"), color: COLORS.neutral },
    ],
  };
}

const now = previewed({
  name: "now",
  description: "Back up, count down, and wipe a server",
  permission: "wipe.start",
  options: { server, ...mapOptions, in: delayOption, ...switchOptions, world: worldOption },
  async preview({ actor, args }, { wipes }) {
    const request = { ...wishesFrom(args), server: args.server, in: args.in, world: args.world };
    const { server, moment, wipe, inspection, wipesBefore, replaces, follows } = await wipes.plan(
      actor,
      request,
      "begin",
    );
    const lines = [
      `${whenWords(moment)} and a backup, the server goes down. /wipe undo brings back what goes.`,
      ...wipeLines(wipe, inspection),
      ...(replaces ? [`It takes the place of ${plannedLine(replaces)}.`] : []),
      ...(follows ? [`⚠️ Another wipe still follows, on ${plannedLine(follows)}.`] : []),
      ...limitLines(server, "goingBack", "confirmedExit"),
    ];
    const message = filesPreview(`Wipe ${server.name}?`, lines, [
      { heading: "Set aside", files: inspection.going },
    ]);
    return { plan: { server: server.id, moment, wipe, wipesBefore }, message };
  },
  confirm: async ({ actor, plan }, { wipes }) => orderedReply(await wipes.order(actor, plan)),
});

const preview = command({
  name: "preview",
  description: "Show what the next wipe would clear, and change nothing",
  permission: "wipe.view",
  effect: "reads",
  options: { server, ...mapOptions, ...switchOptions, world: worldOption },
  async run({ actor, args }, { wipes }) {
    const { server, wipe, inspection } = await wipes.plan(
      actor,
      { ...wishesFrom(args), server: args.server, world: args.world },
      "look",
    );
    return filesPreview(`A ${wipe.kind} wipe of ${server.name}`, wipeLines(wipe, inspection), [
      { heading: "Set aside", files: inspection.going },
    ]);
  },
});

const schedule = previewed({
  name: "schedule",
  description: "Plan a wipe for one date",
  permission: "wipe.schedule",
  options: {
    when: option.text("A date and a time, such as 2027-01-14 19:00", { max: 40 }),
    server,
    kind: mapOptions.kind,
  },
  async preview({ actor, args }, { wipeDates }) {
    const { server, at, near } = await wipeDates.planDate(actor, args.server, args.when);
    const { kind = "map" } = args;
    const lines = [
      `A ${kind} wipe on ${stamp(at, "F")}, ${stamp(at, "R")}. The time was read in ${inline(server.timezone)}.`,
      ...(near ? [`It merges with ${plannedLine(near)}.`] : []),
    ];
    return {
      plan: { server: server.id, date: at.getTime(), kind },
      message: previewOf(`Plan a wipe of ${server.name}?`, lines),
    };
  },
  confirm: async ({ actor, plan }, { wipes }) => orderedReply(await wipes.order(actor, plan)),
});

const next = command({
  name: "next",
  description: "Set the map and the switches of the next wipe only",
  permission: "wipe.schedule",
  options: {
    server,
    ...mapOptions,
    ...switchOptions,
    clear: option.boolean("Forget what was set before").optional(),
  },
  async run({ actor, args }, { wipeDates }) {
    const wishes = wishesFrom(args);
    const looking = describeWishes(wishes).length === 0 && !args.clear;
    return outlookReply(
      await (looking
        ? wipeDates.list(actor, args.server)
        : wipeDates.hold(actor, args.server, wishes, args.clear ?? false)),
    );
  },
});

const list = command({
  name: "list",
  description: "List the wipes to come",
  permission: "wipe.view",
  effect: "reads",
  options: { server },
  run: async ({ actor, args }, { wipeDates }) => outlookReply(await wipeDates.list(actor, args.server)),
});

const undo = previewed({
  name: "undo",
  description: "Bring back the world and the settings from before the last wipe",
  permission: "wipe.undo",
  options: { server, in: delayOption },
  async preview({ actor, args }, { wipes }) {
    const { plan, server, wipe, back, going } = await wipes.planUndo(actor, args);
    const settings = Object.values(wipe.record.reverse).flatMap((edits) =>
      Object.entries(edits).flatMap(([name, value]) =>
        value === null ? [] : inline(truncate(`${name} goes back to ${value}`, 200)),
      ),
    );
    const lines = [
      `${whenWords(plan.moment)} and a backup, the wipe of ${stamp(wipe.at)} is undone. **Play since then is set aside.**`,
      ...settings,
      ...limitLines(server, "goingBack", "confirmedExit"),
    ];
    const lists = [
      { heading: "Brought back", files: back },
      { heading: "Set aside", files: going },
    ];
    return { plan, message: filesPreview(`Undo the wipe of ${server.name}?`, lines, lists) };
  },
  async confirm({ actor, plan }, { wipes }) {
    const begun = await wipes.undo(actor, plan);
    return begunReply(
      `The old world of **${inline(begun.server.name)}** comes back ${stamp(begun.operation.dueAt, "R")}.`,
      begun,
    );
  },
});

const approve = command({
  name: "approve",
  description: "Approve a wipe that another staff member asked for",
  permission: "wipe.approve",
  options: { server },
  run: async ({ actor, args }, { wipes }) => orderedReply(await wipes.approve(actor, args.server)),
});

export const approveWipeButton = action({
  name: APPROVE_WIPE,
  permission: "wipe.approve",
  async run({ actor, value }, { wipes }) {
    const [id, typed] = value.split(":");
    return orderedReply(await wipes.approve(actor, typed, Number(id) || 0));
  },
});

export const wipe = group({
  name: "wipe",
  description: "Wipe servers",
  subcommands: [now, preview, schedule, next, list, cancel, reinstate, undo, approve],
});
