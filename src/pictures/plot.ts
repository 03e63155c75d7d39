import { type Canvas, createCanvas, type SKRSContext2D } from "@napi-rs/canvas";
import {
  BasicPlatform,
  Chart,
  type ChartDataset,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
} from "chart.js";
import { write } from "./card.ts";
import { FACES, font, INK } from "./style.ts";
import type { ChartMarks, ChartPanel, TimeChart } from "./time-chart.ts";
import { timeTicks } from "./time-ticks.ts";

Chart.register(LineController, LineElement, PointElement, LinearScale, Filler);

const AXIS_WIDTH = 104;
const TICK_FONT = { family: FACES.normal, size: 28 };

interface Size {
  readonly width: number;
  readonly height: number;
  /** Only the lowest panel has the times under it. */
  readonly showsTimes: boolean;
}

export function strokeMark(
  pen: SKRSContext2D,
  { color, dashed }: ChartMarks,
  x: number,
  [top, bottom]: readonly [number, number],
): void {
  pen.save();
  pen.strokeStyle = color;
  pen.lineWidth = dashed ? 2 : 5;
  pen.setLineDash(dashed ? [7, 7] : []);
  pen.beginPath();
  pen.moveTo(x, top);
  pen.lineTo(x, bottom);
  pen.stroke();
  pen.restore();
}

function datasetOf(pen: SKRSContext2D, { points, color }: ChartPanel, height: number): ChartDataset<"line"> {
  const wash = pen.createLinearGradient(0, 0, 0, height);
  wash.addColorStop(0, `${color}70`);
  wash.addColorStop(1, `${color}0a`);
  const isBlank = (index: number): boolean => (points[index]?.value ?? null) === null;
  return {
    data: points.map(({ at, value }) => ({ x: at, y: value })),
    borderColor: color,
    borderWidth: 4,
    borderJoinStyle: "round",
    backgroundColor: wash,
    fill: "origin",
    clip: false,
    pointBackgroundColor: color,
    // A point with no neighbour has no line to show it, and the last one is where the eye goes.
    pointRadius: points.map((_, index) =>
      index === points.length - 1 ? 6 : isBlank(index - 1) && isBlank(index + 1) ? 3 : 0,
    ),
  };
}

/** One panel's line, with its axes and the marks, on a transparent canvas. */
export function plot(chart: TimeChart, panel: ChartPanel, { width, height, showsTimes }: Size): Canvas {
  const canvas = createCanvas(width, height);
  const pen = canvas.getContext("2d");
  const ticks = timeTicks(chart);
  const hasData = panel.points.some(({ value }) => value !== null);
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });
  const drawn = new Chart(canvas, {
    type: "line",
    platform: BasicPlatform,
    data: { datasets: [datasetOf(pen, panel, height)] },
    options: {
      responsive: false,
      animation: false,
      devicePixelRatio: 1,
      layout: { autoPadding: false, padding: { top: 4, right: 44 } },
      scales: {
        x: {
          type: "linear",
          min: chart.from,
          max: chart.to,
          afterBuildTicks(axis) {
            axis.ticks = ticks.map(({ at }) => ({ value: at }));
          },
          afterFit(axis) {
            axis.paddingLeft = axis.paddingRight = 0;
          },
          ticks: {
            display: showsTimes,
            callback: (_, index) => ticks[index]?.label,
            autoSkip: false,
            maxRotation: 0,
            color: INK.quiet,
            font: TICK_FONT,
          },
          grid: { color: INK.grid, lineWidth: 2, tickLength: 14, tickColor: INK.card },
          border: { color: INK.edge, width: 2 },
        },
        y: {
          min: 0,
          suggestedMax: 4,
          afterFit(axis) {
            axis.width = AXIS_WIDTH;
          },
          ticks: {
            callback: (value) => (hasData ? compact.format(Number(value)) : ""),
            maxTicksLimit: height > 300 ? 6 : 4,
            autoSkip: false,
            precision: 0,
            color: INK.quiet,
            font: TICK_FONT,
          },
          grid: { color: INK.grid, lineWidth: 2, tickColor: INK.card },
          border: { display: false },
        },
      },
    },
    plugins: [
      {
        id: "marks",
        beforeDatasetsDraw({ chartArea: { top, bottom }, scales }) {
          for (const marks of chart.marks) {
            for (const at of marks.times)
              strokeMark(pen, marks, scales.x?.getPixelForValue(at) ?? 0, [top, bottom]);
          }
        },
      },
    ],
  });
  const { left, right, top, bottom } = drawn.chartArea;
  const middle = { x: (left + right) / 2, y: (top + bottom) / 2, maxWidth: right - left };
  if (!hasData) write(pen, chart.emptyText, { ...middle, font: font(32), color: INK.quiet, align: "center" });
  // Destroying the chart, which takes it out of the library's registry, also wipes its canvas.
  const copy = createCanvas(width, height);
  copy.getContext("2d").drawImage(canvas, 0, 0);
  drawn.destroy();
  return copy;
}
