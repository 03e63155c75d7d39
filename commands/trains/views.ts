import { pageOf } from "../../src/core/page.ts";
import { code, inline } from "../../src/discord/markdown.ts";
import { COLORS, type Message } from "../../src/discord/message.ts";
import type { Reply } from "../../src/dispatch/command.ts";
import { plural, truncate } from "../../src/formats/text.ts";
import type { Passage, Train } from "../../src/games/rust/trains/trace.ts";
import { labelOf, type Trigger } from "../../src/games/rust/trains/trigger.ts";
import { wordsOf } from "../../src/games/rust/trains/words.ts";
import { type Grid, squareAt } from "../../src/games/rust/world/grid.ts";
import { formatPosition } from "../../src/games/rust/world/position.ts";
import type { Journey, Timetable } from "../../src/services/trains/trains.ts";
import type { TriggerChange } from "../../src/services/trains/trigger-editor.ts";
import { reloadWords } from "../views/plugin-reload.ts";
import { textReply } from "../views/results.ts";

export const PLUGIN = "Automated Workcarts";
const PAGE_SIZE = 12;

function summaryOf(trigger: Trigger, longest: number, grid?: Grid): string {
  const { Position, TunnelType, RotationAngle } = trigger;
  const area = TunnelType ? truncate(TunnelType, 30) : grid && squareAt(grid, Position);
  const place = `${formatPosition(Position)}${area ? ` in ${inline(area)}` : ""}${RotationAngle ? `, facing ${RotationAngle}°` : ""}`;
  return `**${labelOf(trigger)}** ${code(truncate(wordsOf(trigger) || "no options", longest))} at ${place}`;
}

/** With its commands, under the numbers that remove them. */
export function triggerWords(trigger: Trigger, longest = 900): string {
  const commands = (trigger.Commands ?? []).map(
    (command, index) => `${index + 1}. ${code(truncate(command, 100))}`,
  );
  return truncate([summaryOf(trigger, 300), ...commands].join("\n"), longest);
}

function warningLines(warnings: readonly string[]): string[] {
  return warnings.map((warning) => `⚠️ ${inline(truncate(warning, 250))}`);
}

export function changeView(verb: string, { trigger, reloaded, warnings }: TriggerChange): Message {
  return {
    content: [
      `${verb} ${triggerWords(trigger)}`,
      reloadWords(PLUGIN, reloaded),
      ...warningLines(warnings),
    ].join("\n"),
  };
}

function headingOf({ Route, TunnelType }: Trigger): string {
  return `**${TunnelType ? "Tunnels" : "Map"}, ${Route ? `route ${inline(truncate(Route, 30))}` : "every train"}**`;
}

export function timetableView({ server, grid, triggers, warnings }: Timetable, wanted: number): Reply {
  const page = pageOf(triggers, wanted, PAGE_SIZE);
  const lines = page.items.flatMap((trigger, index) => {
    const { Commands } = trigger;
    const line = `${summaryOf(trigger, 90, grid)}${Commands ? ` · ${plural(Commands.length, "command")}` : ""}`;
    const previous = page.items[index - 1];
    const heading = headingOf(trigger);
    return previous && headingOf(previous).toLowerCase() === heading.toLowerCase() ? line : [heading, line];
  });
  const description =
    [...lines, ...warningLines(warnings)].join("\n") || "There are none. /trains add makes one.";
  const title = `${plural(triggers.length, "train trigger")} on ${inline(server.name)}`;
  return {
    embeds: [{ title, description, color: warnings.length > 0 ? COLORS.warning : COLORS.neutral }],
    page,
  };
}

function stateOf({ throttle, track, conductor, route }: Train): string {
  return conductor ? `${throttle}, track ${track}${route ? `, route ${route}` : ""}` : "no conductor";
}

function happeningsOf({
  train,
  ignored,
  boarded,
  braking,
  stopSeconds,
  commands = [],
  chance,
}: Passage): string {
  if (ignored) return `ignored (${ignored})`;
  const steps = [
    boarded && "a conductor boards",
    ...commands.map((command) => `runs "${command}"`),
    braking && `brakes with ${braking}`,
    stopSeconds !== undefined && (braking ? `stops for ${stopSeconds} s` : `engine off for ${stopSeconds} s`),
    train.destroyed ? "destroyed" : stateOf(train),
  ];
  return `${chance ? `(${Number((chance * 100).toFixed(2))}% of the time) ` : ""}${steps.filter(Boolean).join(" → ")}`;
}

export function journeyView({ start, steps }: Journey): Message {
  const lines = [`Start: ${stateOf(start)}`, ...steps.map((step) => `${step.label}: ${happeningsOf(step)}`)];
  return textReply(`A train through ${plural(steps.length, "trigger")}:`, lines.join("\n"), "trace.txt");
}
