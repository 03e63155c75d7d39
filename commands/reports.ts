import { Refusal } from "../src/core/refusal.ts";
import { type Field, form } from "../src/discord/components.ts";
import { inline, stamp } from "../src/discord/markdown.ts";
import { type Action, action, command, group } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { plural } from "../src/formats/text.ts";
import { isSanction } from "../src/services/cases/case.ts";
import {
  REPORT_ACTS,
  REPORT_BUTTONS,
  type Report,
  type ReportAct,
} from "../src/services/reports/report-card.ts";
import { LONGEST_REASON, reasonOption, serversOption, termOption } from "./options/case.ts";
import { handledView } from "./views/cases.ts";
import { listView } from "./views/lists.ts";

const permission = "moderation.reports";
const SUBMIT = "report-submit";

function lineOf({ id, openedAt, targetName, handler }: Report, server: string): string {
  const about = targetName === null ? "feedback" : `about ${inline(targetName)}`;
  return `**${id}** · ${stamp(openedAt, "R")} · ${inline(server)} · ${about}${handler ? ` · claimed by ${inline(handler.name)}` : ""}`;
}

const list = command({
  name: "list",
  description: "List the open reports, oldest first",
  permission,
  effect: "reads",
  paged: true,
  options: { server: serversOption },
  async run({ actor, args, page: wanted }, { reportDesk, serverName }) {
    const page = await reportDesk.list(actor, args.server, wanted);
    return listView(page, {
      title: plural(page.total, "open report"),
      lineOf: (report) => lineOf(report, serverName(report.server)),
    });
  },
});

const show = command({
  name: "show",
  description: "Show a report's card, with its buttons",
  permission,
  effect: "reads",
  options: { id: option.integer("The report's number", { min: 1, max: Number.MAX_SAFE_INTEGER }) },
  run: ({ actor, args }, { reportDesk }) => reportDesk.card(actor, args.id),
});

export const reports = group({
  name: "reports",
  description: "Work through players' reports",
  subcommands: [list, show],
});

/** A button's value is the report's number, and for an act its kind after that. */
function idOf(value: string): number {
  return Number(/^\d{1,15}/.exec(value)?.[0] ?? 0);
}

function actOf(value: string): ReportAct {
  const kind = REPORT_ACTS.find((each) => value.endsWith(`:${each}`));
  if (kind) return kind;
  throw new Refusal("expired", "This button no longer does anything. See /reports list.");
}

const REASON: Field = { name: "reason", label: "Reason, or a preset's name", max: LONGEST_REASON };
const DURATION: Field = {
  name: "duration",
  label: "Duration",
  placeholder: "Empty for the preset's, or permanent",
  max: 40,
  optional: true,
};

export const reportActions: readonly Action[] = [
  ...[REPORT_BUTTONS.claim, REPORT_BUTTONS.takeOver].map((name) =>
    action({
      ...{ name, permission },
      async run({ actor, value }, { reportDesk }) {
        await reportDesk.claim(actor, idOf(value), { takeOver: name === REPORT_BUTTONS.takeOver });
        return { content: `Report ${idOf(value)} is yours.` };
      },
    }),
  ),
  action({
    name: REPORT_BUTTONS.dismiss,
    permission,
    async run({ actor, value }, { reportDesk }) {
      await reportDesk.dismiss(actor, idOf(value));
      return { content: `Report ${idOf(value)} is dismissed.` };
    },
  }),
  action({
    name: REPORT_BUTTONS.act,
    permission,
    effect: "asks",
    async run({ actor, value }, { reportDesk }) {
      const kind = actOf(value);
      const { targetName } = await reportDesk.actionable(actor, idOf(value), kind);
      return {
        modal: form(
          SUBMIT,
          value,
          `/${kind} ${targetName}`,
          isSanction(kind) ? [REASON, DURATION] : [REASON],
        ),
      };
    },
  }),
  action({
    name: SUBMIT,
    permission,
    async run({ actor, value, fields }, { reportDesk, serverName }) {
      const reason = reasonOption().parse(fields.reason ?? "", "reason");
      const duration = fields.duration?.trim()
        ? termOption(DURATION.label).parse(fields.duration, "duration")
        : undefined;
      return handledView(
        await reportDesk.act(actor, idOf(value), actOf(value), { reason, duration }),
        serverName,
      );
    },
  }),
];
