import { and, count, countDistinct, desc, eq, ne } from "drizzle-orm";
import { type Db, onlyRow } from "../../db/database.ts";
import { reportEntries, reports } from "../../db/schema/reports.ts";
import { inline, stamp, who } from "../../discord/markdown.ts";
import { button, COLORS, type Message, type Row, row } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { plural, truncate } from "../../formats/text.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { playerWords } from "../cases/case-card.ts";
import { casesField, historyOf, playWords } from "../players/history.ts";

export type Report = typeof reports.$inferSelect;
type Entry = typeof reportEntries.$inferSelect;

export const REPORT_ACTS = ["warn", "mute", "kick", "ban"] as const;
export type ReportAct = (typeof REPORT_ACTS)[number];
export const REPORT_BUTTONS = {
  claim: "report-claim",
  takeOver: "report-take",
  act: "report-act",
  dismiss: "report-dismiss",
} as const;

const ENTRIES_SHOWN = 5;

function stateOf({ handler, closedAt, caseId }: Report): { words: string; color: number } {
  if (!handler) return { words: "Open.", color: COLORS.bad };
  if (!closedAt) return { words: `Claimed by ${who(handler)}.`, color: COLORS.warning };
  if (caseId === null) return { words: `Dismissed by ${who(handler)}.`, color: COLORS.muted };
  return { words: `Closed by ${who(handler)} with case ${caseId}.`, color: COLORS.good };
}

function buttonsOf({ id, handler, closedAt, targetId }: Report): Row[] {
  if (closedAt) return [];
  const { claim, takeOver, act, dismiss } = REPORT_BUTTONS;
  const acts = REPORT_ACTS.map((kind) =>
    button(
      act,
      `${id}:${kind}`,
      kind.replace(/^./, (first) => first.toUpperCase()),
      kind === "ban" ? "danger" : "secondary",
    ),
  );
  return [
    row(
      handler ? button(takeOver, `${id}`, "Take over") : button(claim, `${id}`, "Claim", "primary"),
      button(dismiss, `${id}`, "Dismiss"),
    ),
    ...(targetId === null ? [] : [row(...acts)]),
  ];
}

function entryField({ at, reporterId, reporterName, via, category, text, place }: Entry): {
  name: string;
  value: string;
} {
  const reporter =
    via === "discord"
      ? who({ kind: via, id: reporterId, name: reporterName })
      : `${inline(reporterName)} (${reporterId})`;
  const lines = [
    `${stamp(at, "R")} by ${reporter}${place ? `; the target was ${inline(place)}` : ""}`,
    inline(truncate(text, 350)),
  ];
  return { name: inline(category), value: lines.filter(Boolean).join("\n") };
}

/** A report with the target's history on that server. It needs only the database. */
export async function reportCard(db: Db, report: Report, server: GameServer): Promise<Message> {
  const { id, targetId, targetName } = report;
  const mine = eq(reportEntries.reportId, id);
  const entries = await db
    .select()
    .from(reportEntries)
    .where(mine)
    .orderBy(desc(reportEntries.id))
    .limit(ENTRIES_SHOWN);
  const totals = onlyRow(
    await db
      .select({ times: count(), people: countDistinct(reportEntries.reporterId) })
      .from(reportEntries)
      .where(mine),
  );
  const { words, color } = stateOf(report);
  const [lines, fields] = [[words], entries.map(entryField)];
  if (targetId !== null) {
    const history = await historyOf(db, targetId, [server]);
    const earlier = await db.$count(
      reports,
      and(eq(reports.targetId, targetId), eq(reports.server, server.id), ne(reports.id, id)),
    );
    lines.unshift(
      `${playerWords({ id: targetId, name: targetName ?? targetId })}, reported ${plural(totals.times, "time")} by ${plural(totals.people, "person", "people")}.`,
      `${playWords(history)}${earlier > 0 ? ` ${plural(earlier, "other card")} about them.` : ""}`,
    );
    fields.unshift(casesField(history));
  }
  const title = `${targetId === null ? "Feedback" : "Report"} ${id} on ${inline(server.name)}`;
  return { embeds: [{ title, description: lines.join("\n"), fields, color }], components: buttonsOf(report) };
}

export function cardKeyOf({ id }: Report): string {
  return `report:${id}`;
}

/** Posts the card, or edits it to what is true now. */
export async function publishCard(tx: Db, outbox: Outbox, report: Report, server: GameServer): Promise<void> {
  const key = cardKeyOf(report);
  await outbox.keep(
    tx,
    key,
    server.channels.reports ?? server.channels.staffLog,
    await reportCard(tx, report, server),
  );
  if (report.closedAt) await outbox.release(tx, key);
}
