import { code, inline, stamp } from "../../src/discord/markdown.ts";
import type { Message } from "../../src/discord/message.ts";
import { formatDuration } from "../../src/formats/duration.ts";
import { formatBytes } from "../../src/formats/size.ts";
import { plural, truncate } from "../../src/formats/text.ts";
import { describeCleared, describeWishes, type WipeSpec } from "../../src/orchestrator/wipe/spec.ts";
import type { Moment } from "../../src/schedules/moment.ts";
import type { PlannedWipe } from "../../src/services/wipes/calendar-rules.ts";
import type { Inspection } from "../../src/services/wipes/planner.ts";
import { previewOf } from "./preview.ts";

export interface FileList {
  readonly heading: string;
  readonly files: readonly { readonly path: string; readonly size?: number }[];
}

const LONGEST_DESCRIPTION = 3800;

export function whenWords(moment: Moment): string {
  if ("at" in moment) return `At ${stamp(new Date(moment.at))}`;
  return moment.inMs === 0 ? "With no countdown" : `After a countdown of ${formatDuration(moment.inMs, 3)}`;
}

/** Every file is named: in the message if they fit, and otherwise in a file that comes with it. */
export function filesPreview(
  question: string,
  lines: readonly string[],
  lists: readonly FileList[] = [],
): Message {
  const listed = (mark: (path: string) => string, bold: string): string[] =>
    lists.flatMap(({ heading, files }) => [
      `${bold}${heading}: ${plural(files.length, "file")}${bold}`,
      ...files.map(({ path, size }) => mark(path) + (size === undefined ? "" : ` ${formatBytes(size)}`)),
    ]);
  const whole = [...lines, ...listed(code, "**")];
  if (whole.join("\n").length <= LONGEST_DESCRIPTION) return previewOf(question, whole);
  const counts = lists.map(
    ({ heading, files }) => `**${heading}: ${plural(files.length, "file")}**, listed in files.txt`,
  );
  return {
    ...previewOf(question, [...lines, ...counts]),
    files: [{ name: "files.txt", data: Buffer.from(listed(String, "").join("\n")) }],
  };
}

export function plannedLine({ at, kind, forced, parts }: PlannedWipe): string {
  const notes = [forced && "with the monthly update", parts.length > 1 && `${parts.length} merged`].filter(
    Boolean,
  );
  return `${stamp(at, "F")}: ${[`${kind} wipe`, ...notes].join(", ")}`;
}

export function wipeLines(wipe: WipeSpec, { edited, warnings }: Inspection): string[] {
  const settings = describeWishes(wipe.settings).map((line) => inline(truncate(line, 300)));
  const { seed, size, level, mapUrl } = wipe.settings;
  return [
    `It clears **${describeCleared(wipe)}**.${[seed, size, level, mapUrl].some(Boolean) ? "" : " The map stays the same."}`,
    ...(settings.length > 0 ? [`Written to ${edited.map(code).join(" and ")}:`, ...settings] : []),
    ...warnings.map((warning) => `⚠️ ${inline(truncate(warning, 400))}`),
  ];
}
