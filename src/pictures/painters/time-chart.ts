import type { Canvas, SKRSContext2D } from "@napi-rs/canvas";
import { createCard, write } from "../card.ts";
import { plot, strokeMark } from "../plot.ts";
import { font, INK } from "../style.ts";
import type { ChartPanel, TimeChart } from "../time-chart.ts";

/** A phone shows it at about a third of this, so no letter is under 28 pixels. */
const WIDTH = 1000;
const MARGIN = 40;
const HEADER = 132;
const CAPTION = 52;
const TIMES = 40;

function paintHeader(pen: SKRSContext2D, { title, subtitle, marks }: TimeChart): void {
  const maxWidth = WIDTH - 2 * MARGIN;
  write(pen, title, { x: MARGIN, y: 52, maxWidth, font: font(42, "bold"), color: INK.text });
  const quiet = { y: 100, font: font(28), color: INK.quiet };
  let right = WIDTH - MARGIN;
  for (const kind of marks.filter(({ times }) => times.length > 0).toReversed()) {
    right -= write(pen, kind.label, { ...quiet, x: right, maxWidth: 170, align: "right" }) + 14;
    strokeMark(pen, kind, right, [83, 118]);
    right -= 26;
  }
  write(pen, subtitle, { ...quiet, x: MARGIN, maxWidth: right - MARGIN });
}

function paintCaption(pen: SKRSContext2D, { label, summary, color }: ChartPanel, top: number): void {
  const y = top + CAPTION / 2;
  const used = write(pen, label, { x: MARGIN, y, maxWidth: 340, font: font(32, "bold"), color });
  const room = { x: WIDTH - MARGIN, y, maxWidth: WIDTH - 3 * MARGIN - used };
  write(pen, summary, { ...room, font: font(30), color: INK.text, align: "right" });
}

export default function paint(chart: TimeChart): Canvas {
  const { panels } = chart;
  const plotHeight = panels.length === 1 ? 360 : panels.length === 2 ? 230 : 164;
  const card = createCard(WIDTH, HEADER + panels.length * (CAPTION + plotHeight) + TIMES + 20);
  const pen = card.getContext("2d");
  paintHeader(pen, chart);
  for (const [index, panel] of panels.entries()) {
    const top = HEADER + index * (CAPTION + plotHeight);
    const showsTimes = index === panels.length - 1;
    const size = { width: WIDTH - 16, height: plotHeight + (showsTimes ? TIMES : 0), showsTimes };
    paintCaption(pen, panel, top);
    pen.drawImage(plot(chart, panel, size), 16, top + CAPTION);
  }
  return card;
}
