import { DAY, HOUR, later } from "../../core/clock.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { ServerInfo } from "../../games/game.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Words } from "../../messages/words.ts";
import type { ChartPanel, ChartPoint, TimeChart } from "../../pictures/time-chart.ts";
import { type Sample, stepFor } from "./samples.ts";

export const SPANS = ["day", "week", "wipe"] as const;
export const METRIC_CHOICES = ["players", "framerate", "memory", "entities", "all"] as const;

export type Span = (typeof SPANS)[number];
type Metric = Exclude<(typeof METRIC_CHOICES)[number], "all">;

export interface ChartChoice {
  readonly metric: Metric | "all";
  readonly span: Span;
}

interface MetricStyle {
  readonly key: MessageKey;
  readonly color: string;
  readonly field: "players" | "frameRate" | "memoryMb" | "entities";
  /** How many of the game's units make one on the chart. */
  readonly per: number;
  /** Which end of its range is worth telling. */
  readonly extreme: "chartPeak" | "chartLow";
  show(value: number): string;
}

const whole = (value: number): string => Math.round(value).toLocaleString("en-US");
const gigabytes = (value: number): string => `${value.toFixed(1)} GB`;

export const METRICS: Readonly<Record<Metric, MetricStyle>> = {
  players: {
    key: "statusPlayers",
    color: "#4ade80",
    field: "players",
    per: 1,
    extreme: "chartPeak",
    show: whole,
  },
  framerate: {
    key: "statusFrameRate",
    color: "#60a5fa",
    field: "frameRate",
    per: 1,
    extreme: "chartLow",
    show: whole,
  },
  memory: {
    key: "statusMemory",
    color: "#c084fc",
    field: "memoryMb",
    per: 1024,
    extreme: "chartPeak",
    show: gigabytes,
  },
  entities: {
    key: "statusEntities",
    color: "#fbbf24",
    field: "entities",
    per: 1,
    extreme: "chartPeak",
    show: whole,
  },
};

export interface Window {
  readonly from: Date;
  readonly to: Date;
  readonly caption: MessageKey;
}

export interface History {
  readonly samples: readonly Sample[];
  readonly boots: readonly Date[];
  readonly wipes: readonly Date[];
  /** What the server says now, if it is up. */
  readonly live: ServerInfo | undefined;
}

const MOST_POINTS = 600;

/** A wipe's window begins a little before it, so that its mark shows. A game without wipes gets a month. */
export function windowOf(span: Span, to: Date, wipedAt: Date | undefined): Window {
  if (span === "day") return { from: later(to, -DAY), to, caption: "chartDay" };
  if (span === "week") return { from: later(to, -7 * DAY), to, caption: "chartWeek" };
  if (!wipedAt) return { from: later(to, -30 * DAY), to, caption: "chartMonth" };
  const length = Math.min(Math.max((to.getTime() - wipedAt.getTime()) * 1.03, HOUR), 365 * DAY);
  return { from: later(to, -Math.round(length)), to, caption: "chartWipe" };
}

/** A point in the middle of each step, and a break wherever a step has no sample. */
function pointsOf(
  { samples, live }: History,
  { field, per, extreme }: MetricStyle,
  { from, to }: Window,
): ChartPoint[] {
  const span = to.getTime() - from.getTime();
  const step = stepFor(span) * Math.ceil(span / stepFor(span) / MOST_POINTS);
  const pick = extreme === "chartPeak" ? Math.max : Math.min;
  const slots = new Map<number, number>();
  // The last sample can be from a boot, before anyone had joined, and would contradict the figure for now.
  const latest = live && samples.length > 0 ? [{ ...live, at: to }] : [];
  for (const sample of [...samples, ...latest]) {
    const [slot, value] = [Math.floor(sample.at.getTime() / step), sample[field] ?? null];
    if (value !== null) slots.set(slot, pick(value / per, slots.get(slot) ?? value / per));
  }
  return [...slots].flatMap(([slot, value], index) => {
    const at = Math.min(Math.max((slot + 0.5) * step, from.getTime()), to.getTime());
    return index === 0 || slots.has(slot - 1)
      ? [{ at, value }]
      : [
          { at, value: null },
          { at, value },
        ];
  });
}

function panelOf(style: MetricStyle, history: History, window: Window, words: Words): ChartPanel {
  const { key, color, field, per, extreme, show } = style;
  const { live } = history;
  const points = pointsOf(history, style, window);
  const now = live?.[field] === undefined ? [] : [live[field] / per];
  const values = points.flatMap(({ value }) => value ?? []);
  const most = (extreme === "chartPeak" ? Math.max : Math.min)(...values);
  const summary = [
    ...now.map((value) => words("chartNow", { value: show(value) })),
    ...(points.length > 0 ? [words(extreme, { value: show(most) })] : []),
  ];
  return { label: words(key), summary: summary.join(" · "), color, points };
}

/** Of all the metrics, those that the game does not tell are left out. */
export function chartOf(
  { name, timezone, language }: Pick<GameServer, "name" | "timezone" | "language">,
  {
    metric,
    window,
    history,
    words,
  }: { metric: Metric | "all"; window: Window; history: History; words: Words },
): TimeChart {
  const styles = metric === "all" ? Object.values(METRICS) : [METRICS[metric]];
  const panels = styles.map((style) => panelOf(style, history, window, words));
  const wipes = history.wipes.map((at) => at.getTime());
  // A wipe has a boot of its own, which needs no second mark.
  const boots = history.boots
    .map((at) => at.getTime())
    .filter((at) => !wipes.some((wipe) => Math.abs(wipe - at) < HOUR / 2));
  return {
    ...{ title: name, timezone, language },
    subtitle: `${words(window.caption)} · ${timezone.replace(/.*\//, "").replaceAll("_", " ")}`,
    from: window.from.getTime(),
    to: window.to.getTime(),
    panels: panels.filter(({ points }, index) => index === 0 || points.length > 0),
    marks: [
      { label: words("chartRestartMark"), color: "#8b93a7", dashed: true, times: boots },
      { label: words("chartWipeMark"), color: "#ff7a45", dashed: false, times: wipes },
    ],
    emptyText: words("chartEmpty"),
  };
}
