import { inline, literal, stamp, who } from "../discord/markdown.ts";
import { button, COLORS, type Message, row } from "../discord/message.ts";
import { formatDuration } from "../formats/duration.ts";
import type { Operation, StepRecord, Workflow } from "./operation.ts";

const STATES: Readonly<Record<Operation["status"], { readonly words: string; readonly color: number }>> = {
  running: { words: "under way", color: COLORS.neutral },
  succeeded: { words: "done", color: COLORS.good },
  failed: { words: "failed", color: COLORS.bad },
  cancelled: { words: "cancelled", color: COLORS.muted },
  missed: { words: "missed", color: COLORS.warning },
  unknown: { words: "outcome unknown", color: COLORS.warning },
};

const MARKS: Readonly<Record<StepRecord["status"], string>> = { running: "⏳", done: "✅", failed: "❌" };

export function headline(title: string, serverName: string, status: Operation["status"]): string {
  return `${title} of ${serverName}: ${STATES[status].words}`;
}

function stepLine({ status, label, note, startedAt, finishedAt }: StepRecord): string {
  const took = finishedAt ? ` (${formatDuration(finishedAt.getTime() - startedAt.getTime())})` : "";
  return `${MARKS[status]} ${label}${took}${note ? `: ${inline(note)}` : ""}`;
}

/** The one message that follows an operation from its start to its result. */
export function progressMessage(
  operation: Operation,
  steps: readonly StepRecord[],
  { title, cancelAction }: Pick<Workflow<unknown>, "title" | "cancelAction">,
  serverName: string,
): Message {
  const { id, status, reason, initiator, result, dueAt } = operation;
  const waiting = status === "running" && operation.cancellable;
  const lines = [
    `Begun by ${who(initiator)}${reason ? `: ${inline(reason)}` : ""}`,
    ...(waiting ? [`Due ${stamp(dueAt, "R")}, at ${stamp(dueAt, "t")}`] : []),
    ...steps.map(stepLine),
    ...(operation.restored ? ["↩️ The server was restored."] : []),
    ...(result ? [`**${literal(result)}**`] : []),
  ];
  const embed = {
    title: inline(headline(title, serverName, status)),
    description: lines.join("\n"),
    color: STATES[status].color,
    footer: { text: `Operation ${id}` },
  };
  const cancel =
    waiting && cancelAction && button(cancelAction, String(id), `Cancel ${title.toLowerCase()}`, "danger");
  return { embeds: [embed], components: cancel ? [row(cancel)] : [] };
}
