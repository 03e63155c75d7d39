import type { Page } from "../../src/core/page.ts";
import { inline, literal } from "../../src/discord/markdown.ts";
import type { Message } from "../../src/discord/message.ts";
import type { Reply } from "../../src/dispatch/command.ts";
import { listSome, truncate } from "../../src/formats/text.ts";
import type { Case } from "../../src/services/cases/case.ts";
import { caseCard, caseLine } from "../../src/services/cases/case-card.ts";
import type { Warned } from "../../src/services/cases/conduct.ts";
import type { Handled } from "../../src/services/cases/sanctions.ts";
import type { ServerOutcome } from "../../src/services/sanctions/enforcer.ts";
import { listView } from "./lists.ts";

const MARKS: Readonly<Record<ServerOutcome["state"], string>> = {
  failed: "❌",
  pending: "🕓",
  sent: "📨",
  confirmed: "✅",
};
const LINES_SHOWN = 10;

function outcomeLine({ server, state, note }: ServerOutcome): string {
  return `${MARKS[state]} **${inline(server.name)}**: ${state}${note ? `. ${literal(truncate(note, 250))}` : ""}`;
}

/** A line for each server. Of many, a line for each state, and the whole list as a file. */
function outcomesOf(outcomes: readonly ServerOutcome[]): Message {
  if (outcomes.length <= LINES_SHOWN) return { content: outcomes.map(outcomeLine).join("\n") };
  const lines = Object.entries(MARKS).flatMap(([state, mark]) => {
    const ids = outcomes.filter((outcome) => outcome.state === state).map(({ server }) => server.id);
    return ids.length === 0
      ? []
      : `${mark} ${state} on ${ids.length} of ${outcomes.length}: ${inline(listSome(ids))}`;
  });
  const full = outcomes
    .map(({ server, state, note = "" }) => `${server.id}: ${state}. ${note}`.trim())
    .join("\n");
  const allConfirmed = outcomes.every(({ state }) => state === "confirmed");
  return {
    content: lines.join("\n"),
    files: allConfirmed ? [] : [{ name: "servers.txt", data: Buffer.from(full) }],
  };
}

function deliveryWords({ discordId, outcomes }: Warned): string {
  if (discordId !== undefined) return `It is being sent to <@${discordId}> as a direct message.`;
  if (outcomes.some(({ state }) => state === "sent")) return "";
  return "**The player has not been told.** They are not linked, and are on no server that has a warnCommand.";
}

export function handledView(handled: Handled | Warned, serverName: (id: string) => string): Message {
  const { content, files } = outcomesOf(handled.outcomes);
  const lines = [content, "discordId" in handled && deliveryWords(handled)];
  return { content: lines.filter(Boolean).join("\n"), embeds: [caseCard(handled.entry, serverName)], files };
}

export function casesView(title: string, page: Page<Case>): Reply {
  return listView(page, { title, lineOf: (entry) => caseLine(entry, { named: true }) });
}
