import { codeBlock, inline, stamp } from "../../src/discord/markdown.ts";
import { button, COLORS, type Message, row } from "../../src/discord/message.ts";
import { action, command } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { listSome, plural, storable, truncate } from "../../src/formats/text.ts";
import { SHOW_ERROR } from "../../src/services/telemetry/analysis/error-watch.ts";
import type { ErrorDetail } from "../../src/services/telemetry/analysis/errors.ts";
import { listView } from "../views/lists.ts";
import { applicant, days, errorId } from "./options.ts";
import { errorLine, label, rawFile } from "./views.ts";

const RESOLVE_ERROR = "telemetry.resolve";
const LONGEST_TRACE = 2500;

function detailView(error: ErrorDetail): Message {
  const { id, type, count, installs, versions, firstAt, lastAt, resolvedAfter, latest } = error;
  const thrown = latest?.chain.map((each) => `${each.type}: ${each.message}\n${each.stack}`.trim());
  const trace = storable(thrown?.join("\nCaused by ") ?? "No occurrence is kept.");
  const embed = {
    title: `Error ${id}: ${inline(truncate(type, 100))}`,
    description: codeBlock(truncate(trace, LONGEST_TRACE)),
    color: resolvedAfter ? COLORS.muted : COLORS.bad,
    fields: [
      {
        name: "Occurred",
        value: `${plural(count, "time")}, on ${plural(installs, "install")}`,
        inline: true,
      },
      { name: "First", value: stamp(firstAt), inline: true },
      { name: "Last", value: stamp(lastAt), inline: true },
      { name: "Versions", value: listSome(versions.toReversed().map((each) => label(each))) || "unknown" },
    ],
    footer: { text: `${error.applicant}, ${resolvedAfter ? "resolved" : "open"}` },
  };
  const whole = trace.length > LONGEST_TRACE ? [{ name: `error-${id}.txt`, data: Buffer.from(trace) }] : [];
  return {
    embeds: [embed],
    files: [...whole, ...rawFile(`error-${id}`, latest ? [latest] : [])],
    components: resolvedAfter ? [] : [row(button(RESOLVE_ERROR, String(id), "Resolve", "success"))],
  };
}

export const errors = command({
  name: "errors",
  description: "List errors, the most frequent first",
  permission: "telemetry.view",
  effect: "reads",
  paged: true,
  options: {
    applicant,
    days: days("all"),
    state: option.choice("Which errors. The default is open", ["open", "resolved", "all"]).optional(),
  },
  async run({ actor, args: { state = "open", ...asked }, page: wanted }, { telemetry }) {
    const page = await telemetry.errors.list(actor, asked, state, wanted);
    return listView(page, {
      title: plural(page.total, state === "all" ? "error" : `${state} error`),
      lineOf: errorLine,
    });
  },
});

export const error = command({
  name: "error",
  description: "Show one error in full, with its latest event",
  permission: "telemetry.view",
  effect: "reads",
  options: { id: errorId },
  run: async ({ actor, args }, { telemetry }) => detailView(await telemetry.errors.show(actor, args.id)),
});

export const resolve = command({
  name: "resolve",
  description: "Mark an error as fixed, and be told if it returns in a newer version",
  permission: "telemetry.resolve",
  options: { id: errorId },
  async run({ actor, args }, { telemetry }) {
    const { id, versions } = await telemetry.errors.resolve(actor, args.id);
    const newest = versions.at(-1);
    const when = newest ? `a version newer than ${label(newest)}` : "an event that names the mod's version";
    return { content: `Error ${id} is resolved. It opens again if it occurs in ${when}.` };
  },
});

export const showErrorButton = action({
  name: SHOW_ERROR,
  permission: "telemetry.view",
  effect: "reads",
  run: ({ value, invoke }) => invoke("telemetry error", { id: value }),
});

export const resolveErrorButton = action({
  name: RESOLVE_ERROR,
  permission: "telemetry.resolve",
  run: ({ value, invoke }) => invoke("telemetry resolve", { id: value }),
});
