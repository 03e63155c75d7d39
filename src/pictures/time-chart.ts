import { DAY } from "../core/clock.ts";
import { painter } from "./painter.ts";

/** Times are milliseconds since 1970. A value of null breaks the line. */
export interface ChartPoint {
  readonly at: number;
  readonly value: number | null;
}

export interface ChartPanel {
  readonly label: string;
  /** Shown opposite the label, such as "now 80 · peak 150". */
  readonly summary: string;
  /** As `#rrggbb`. */
  readonly color: string;
  /** In order of time. */
  readonly points: readonly ChartPoint[];
}

/** One kind of event, which gets a line through every panel and an entry in the legend. */
export interface ChartMarks {
  readonly label: string;
  readonly color: string;
  /** Tells kinds apart for a reader who cannot tell their colours apart. */
  readonly dashed: boolean;
  readonly times: readonly number[];
}

/** Panels above one another, on one axis of time. */
export interface TimeChart {
  readonly title: string;
  readonly subtitle: string;
  readonly from: number;
  readonly to: number;
  readonly timezone: string;
  readonly language: string;
  readonly panels: readonly ChartPanel[];
  readonly marks: readonly ChartMarks[];
  /** What a panel without points says. */
  readonly emptyText: string;
}

export const TIME_CHART = painter<TimeChart>("time-chart");

/** Drawing it loads all that any other needs. */
export const SAMPLE_CHART: TimeChart = {
  ...{ title: "Sample", subtitle: "Sample", from: 0, to: DAY, timezone: "UTC", language: "en" },
  panels: [
    { label: "Sample", summary: "1", color: "#5b9cf5", points: [0, DAY].map((at) => ({ at, value: 1 })) },
  ],
  marks: [],
  emptyText: "",
};
