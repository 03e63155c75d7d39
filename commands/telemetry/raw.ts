import { code, inline, stamp } from "../../src/discord/markdown.ts";
import { command, previewed } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { plural } from "../../src/formats/text.ts";
import type { Holding } from "../../src/services/telemetry/store/upkeep.ts";
import { listView } from "../views/lists.ts";
import { previewOf } from "../views/preview.ts";
import { applicant, days, event, install } from "./options.ts";
import { label, rawFile } from "./views.ts";

export const search = command({
  name: "search",
  description: "Find the events in which a property has a value",
  permission: "telemetry.view",
  effect: "reads",
  paged: true,
  options: {
    property: option.text("The property's name, such as game_version"),
    value: option.text("Its exact value, or one item of its list"),
    ...{ event, applicant, days: days("all") },
  },
  async run({ actor, args, page: wanted }, { telemetry }) {
    const page = await telemetry.search.find(actor, args, wanted);
    const title = `${page.complete ? "" : "The newest "}${plural(page.total, "event")}`;
    const reply = listView(page, {
      title,
      lineOf: ({ at, name, install }) => `${stamp(new Date(at))} ${label(name)} from ${label(install, 64)}`,
    });
    return { ...reply, files: rawFile("found", page.items) };
  },
});

export const quarantine = command({
  name: "quarantine",
  description: "List the events that were kept but not accepted, and why",
  permission: "telemetry.view",
  effect: "reads",
  paged: true,
  options: { applicant },
  async run({ actor, args, page: wanted }, { telemetry }) {
    const page = await telemetry.quarantine.list(actor, args.applicant, wanted);
    const title = `${plural(page.total, "event")} in quarantine`;
    const reply = listView(page, {
      title,
      lineOf: ({ id, receivedAt, reason }) => `**${id}** ${stamp(receivedAt)} ${label(reason, 200)}`,
    });
    return { ...reply, files: rawFile("quarantine", page.items) };
  },
});

export const replay = command({
  name: "replay",
  description: "Judge quarantined events again, and file each sound one under the applicant that it names",
  permission: "telemetry.manage",
  options: { applicant, id: option.integer("Only this event", { min: 1, max: 2 ** 31 }).optional() },
  async run({ actor, args }, { telemetry }) {
    const { accepted, remaining } = await telemetry.quarantine.replay(actor, args.applicant, args.id);
    return {
      content: `Accepted ${plural(accepted, "event")}. In quarantine: ${plural(remaining, "event")}.`,
    };
  },
});

export const exportEvents = command({
  name: "export",
  description: "Get raw events as a file, oldest first",
  permission: "telemetry.export",
  options: {
    ...{ applicant, days: days("all"), event, install: install.optional() },
    format: option.choice("The default is ndjson: each event as it was sent", ["ndjson", "csv"]).optional(),
    after: option.text("Where the last export stopped").optional(),
  },
  async run({ actor, args }, { telemetry }) {
    const { file, count, after } = await telemetry.exports.write(actor, {
      ...args,
      format: args.format ?? "ndjson",
    });
    const more = after ? ` For the rest, run it again with ${code(`after:${after}`)}` : "";
    return { content: `Exported ${plural(count, "event")}.${more}`, files: [file] };
  },
});

export const rebuild = command({
  name: "rebuild",
  description: "Work out the indexed columns and all figures again from the raw events",
  permission: "telemetry.manage",
  options: { applicant },
  async run({ actor, args }, { telemetry }) {
    return {
      content: `Rebuilt from ${plural(await telemetry.upkeep.rebuild(actor, args.applicant), "event")}.`,
    };
  },
});

function holdingLines(holdings: readonly Holding[]): string {
  return holdings
    .map(
      ({ applicant, events, quarantined }) =>
        `**${inline(applicant)}**: ${plural(events, "event")}, ${quarantined} in quarantine`,
    )
    .join("\n");
}

export const erase = previewed({
  name: "erase",
  description: "Erase all that one install has sent, to every applicant",
  permission: "telemetry.erase",
  options: { install },
  async preview({ actor, args }, { telemetry }) {
    const holdings = await telemetry.upkeep.holdings(actor, args.install);
    const lines = [
      `All of ${code(args.install)} goes, for good:`,
      holdingLines(holdings),
      "What has been forwarded to PostHog stays there.",
    ];
    return { plan: args, message: previewOf("Erase this install?", lines) };
  },
  async confirm({ actor, plan }, { telemetry }) {
    return { content: `Erased:\n${holdingLines(await telemetry.upkeep.erase(actor, plan.install))}` };
  },
});
