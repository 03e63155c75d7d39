import { DAY } from "../../src/core/clock.ts";
import { inline } from "../../src/discord/markdown.ts";
import { COLORS, type Embed } from "../../src/discord/message.ts";
import { command } from "../../src/dispatch/command.ts";
import { plural } from "../../src/formats/text.ts";
import { type ChartPanel, TIME_CHART, type TimeChart } from "../../src/pictures/time-chart.ts";
import type { DayTotals, Overview } from "../../src/services/telemetry/analysis/reports.ts";
import { applicant, days, USUAL_DAYS } from "./options.ts";
import { errorLine, label } from "./views.ts";

const figure = (count: number): string => count.toLocaleString("en-US");

function totalOf(overview: Overview, kind: keyof DayTotals): number {
  return overview.days.reduce((total, day) => total + day[kind], 0);
}

function chartOf({ applicant, trend: days }: Overview): TimeChart {
  const panel = (label: string, kind: keyof DayTotals, color: string): ChartPanel => {
    const points = days.map((totals) => ({ at: totals.day * DAY, value: totals[kind] }));
    const peak = Math.max(...points.map(({ value }) => value));
    return {
      label,
      color,
      points,
      summary: `today ${figure(points.at(-1)?.value ?? 0)} · peak ${figure(peak)}`,
    };
  };
  const to = (days.at(-1)?.day ?? 0) * DAY;
  return {
    title: applicant.name,
    subtitle: `Last ${plural(days.length, "day")}, by day in UTC`,
    ...{ from: to - (days.length - 1) * DAY, to, timezone: "UTC", language: "en" },
    panels: [panel("Active installs", "installs", "#5b9cf5"), panel("Errors", "errors", "#f2726f")],
    marks: [],
    emptyText: "No events",
  };
}

function embedOf(overview: Overview): Embed {
  const { applicant, installs, newInstalls, kept, quarantined, events, errors } = overview;
  const lists = {
    "By name": events.map(({ name, count }) => `${label(name)} ${figure(count)}`),
    [`Open errors (${figure(errors.total)})`]: errors.items.map(errorLine),
  };
  return {
    title: `${inline(applicant.name)}: last ${plural(overview.days.length, "day")}`,
    color: COLORS.neutral,
    fields: [
      { name: "Installs", value: `${figure(installs)} (${figure(newInstalls)} new)`, inline: true },
      { name: "Sessions", value: figure(totalOf(overview, "sessions")), inline: true },
      { name: "Events", value: figure(totalOf(overview, "events")), inline: true },
      { name: "Errors", value: figure(totalOf(overview, "errors")), inline: true },
      ...Object.entries(lists).flatMap(([name, lines]) =>
        lines.length > 0 ? { name, value: lines.join("\n") } : [],
      ),
    ],
    image: { url: "attachment://telemetry.png" },
    footer: { text: `${plural(kept, "event")} kept in all, ${figure(quarantined)} in quarantine` },
  };
}

export const overview = command({
  name: "overview",
  description: "Show a mod's installs, sessions and errors, with a chart",
  permission: "telemetry.view",
  effect: "reads",
  options: { applicant, days: days(USUAL_DAYS) },
  async run({ actor, args }, { telemetry, pictures }) {
    const found = await telemetry.reports.overview(actor, { ...args, days: args.days ?? USUAL_DAYS });
    const data = await pictures.draw(TIME_CHART, chartOf(found));
    return { embeds: [embedOf(found)], files: [{ name: "telemetry.png", data }] };
  },
});
