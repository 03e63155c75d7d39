import { code, inline, stamp, who } from "../src/discord/markdown.ts";
import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { plural, truncate } from "../src/formats/text.ts";
import type { AuditRow } from "../src/services/audit/audit.ts";
import { listView } from "./views/lists.ts";

const MARKS: Readonly<Record<AuditRow["outcome"], string>> = {
  done: "✅",
  refused: "⛔",
  failed: "❌",
  unknown: "❔",
};

function lineOf(
  { at, actorKind, actorId, actorName, action, detail, outcome, cause }: AuditRow,
  server: string | null,
): string {
  const parts = [
    `${MARKS[outcome]} ${stamp(at)} ${who({ kind: actorKind, id: actorId, name: actorName })}: **${inline(action)}**`,
    server && `on ${inline(server)}`,
    detail && code(truncate(detail, 90)),
    outcome !== "done" && `(${outcome}${cause ? `: ${inline(truncate(cause, 80))}` : ""})`,
  ];
  return parts.filter(Boolean).join(" ");
}

export const audit = command({
  name: "audit",
  description: "Show what staff did, and what was refused",
  permission: "audit.view",
  effect: "reads",
  paged: true,
  options: {
    server: option.server().optional(),
    user: option.user("Only what this person did").optional(),
    action: option.text("Only actions that start with this, such as restart").optional(),
    outcome: option.choice("Only this outcome", ["done", "refused", "failed", "unknown"]).optional(),
  },
  async run({ actor, args, page: wanted }, { auditHistory, serverName }) {
    const page = await auditHistory.list(actor, { ...args, actorId: args.user }, wanted);
    return listView(page, {
      title: plural(page.total, "audit entry", "audit entries"),
      lineOf: (row) => lineOf(row, row.server && serverName(row.server)),
    });
  },
});
