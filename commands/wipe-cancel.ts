import { inline, stamp } from "../src/discord/markdown.ts";
import { button, row } from "../src/discord/message.ts";
import { action, command, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import type { Chosen, WipeChoice } from "../src/services/wipes/call-offs.ts";
import { LISTED } from "../src/services/wipes/wipe-dates.ts";
import { plannedLine } from "./views/changeover.ts";
import { previewOf } from "./views/preview.ts";

const CALL_OFF = "wipe.call-off";

const options = {
  server: option.server().optional(),
  number: option
    .integer("Its number in /wipe list. The default is the next", { min: 1, max: LISTED })
    .optional(),
};

function choiceOf({ server, wipe }: Chosen): WipeChoice {
  return { server: server.id, at: wipe.at.getTime() };
}

function wipeWords({ server, wipe }: Chosen): string {
  return `The wipe of **${inline(server.name)}** on ${stamp(wipe.at, "F")}`;
}

export const cancel = command({
  name: "cancel",
  description: "Call off a wipe that counts down, waits for approval or is planned",
  permission: "wipe.cancel",
  options,
  async run({ actor, args, ask }, { wipeCallOffs }) {
    const stopped = args.number === undefined && (await wipeCallOffs.stop(actor, args.server));
    if (stopped) return { content: `The wipe of **${inline(stopped.name)}** is called off.` };
    const chosen = await wipeCallOffs.planCallOff(actor, args.server, args.number);
    const lines = [plannedLine(chosen.wipe)];
    if (chosen.wipe.forced)
      lines.push(
        "**The monthly update is then installed only by automatic updates or /update now,** and still starts a fresh world.",
      );
    const preview = previewOf(`Call off this wipe of ${chosen.server.name}?`, lines);
    return { ...preview, components: [await ask(CALL_OFF, choiceOf(chosen))] };
  },
});

/** Confirms the calling off. Its button, under the answer, leads to taking that back. */
export const callOffAction = action({
  name: CALL_OFF,
  permission: "wipe.cancel",
  async confirm({ actor, plan }, { wipeCallOffs }) {
    const off = await wipeCallOffs.callOff(actor, plan as WipeChoice);
    return {
      content: `${wipeWords(off)} is called off.`,
      components: [row(button(CALL_OFF, `${off.number}:${off.server.id}`, "Reinstate"))],
    };
  },
  run({ value, invoke }) {
    const [number, server = ""] = value.split(":");
    return invoke("wipe reinstate", { server, number: Number(number) });
  },
});

export const reinstate = previewed({
  name: "reinstate",
  description: "Put a wipe that was called off back in the calendar",
  permission: "wipe.schedule",
  options,
  async preview({ actor, args }, { wipeCallOffs }) {
    const chosen = await wipeCallOffs.planReinstating(actor, args.server, args.number);
    const lines = [plannedLine(chosen.wipe), "If that time has come, it begins as soon as it can."];
    return {
      plan: choiceOf(chosen),
      message: previewOf(`Reinstate this wipe of ${chosen.server.name}?`, lines),
    };
  },
  confirm: async ({ actor, plan }, { wipeCallOffs }) => ({
    content: `${wipeWords(await wipeCallOffs.reinstate(actor, plan))} is back in the calendar.`,
  }),
});
