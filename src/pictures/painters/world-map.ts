import type { Canvas, SKRSContext2D } from "@napi-rs/canvas";
import { renderTemplate } from "../../formats/template.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import { columnName, type Grid } from "../../games/rust/world/grid.ts";
import type { Spot } from "../../games/rust/world/position.ts";
import { createCard, write } from "../card.ts";
import { around, LabelLayout, type Rectangle } from "../label-layout.ts";
import { font, INK } from "../style.ts";
import type { MapArea, MapDrawing } from "../world-map.ts";

const WIDTH = 1600;
const MARGIN = 40;
const FRAME: Rectangle = { left: 80, top: 170, width: 1480, height: 1480 };
const HEIGHT = FRAME.top + FRAME.height + 84;
const TONES = {
  sea: "#101a29",
  land: "#1d2a2a",
  line: "#364545",
  area: "#e9c46a",
  fill: "#e9c46a26",
} as const;
const PIN_COLORS = ["#56b4e9", "#ff7eb6", "#5fd79a", "#ff8f4d", "#b79cff", "#f2f4f8"];
const LETTERS = 24;
const DOT = 8;
const CROWDED = 70;
const COMMON = 4;

type Project = (spot: Spot) => readonly [x: number, y: number];

interface Mark {
  readonly label: string;
  readonly at: Spot;
  readonly color: string;
  readonly ink: string;
  readonly hollow: boolean;
}

/** Oil rigs stand outside the grid, so the view widens to hold them. What is far beyond is drawn at the edge. */
function projection({ grid, areas, pins }: MapDrawing): Project {
  const furthest = [...areas, ...pins].reduce(
    (most, { at }) => Math.max(most, Math.abs(at.x), Math.abs(at.z)),
    0,
  );
  const reach = Math.min(grid.size, Math.max(grid.size / 2, furthest * 1.04));
  const share = (metres: number): number => Math.min(1, Math.max(0, (metres + reach) / (2 * reach)));
  return ({ x, z }) => [FRAME.left + share(x) * FRAME.width, FRAME.top + share(-z) * FRAME.height];
}

/** Returns the two strips that hold its letters and numbers. */
function paintGrid(pen: SKRSContext2D, { size, squares, width }: Grid, project: Project): Rectangle[] {
  const corner = (index: number): ReturnType<Project> =>
    project({ x: index * width - size / 2, z: size / 2 - index * width });
  const [[left, top], [right, bottom]] = [corner(0), project({ x: size / 2, z: -size / 2 })];
  pen.fillStyle = TONES.sea;
  pen.fillRect(FRAME.left, FRAME.top, FRAME.width, FRAME.height);
  pen.fillStyle = TONES.land;
  pen.fillRect(left, top, right - left, bottom - top);
  const step = corner(1)[0] - left;
  const lettering = {
    font: font(Math.min(30, Math.floor(step * 0.58))),
    color: INK.quiet,
    maxWidth: 60,
    align: "center",
  } as const;
  for (let index = 0; index <= squares; index += 1) {
    const [x, y] = corner(index);
    pen.fillStyle = TONES.line;
    pen.fillRect(Math.round(x), top, 1, bottom - top);
    pen.fillRect(left, Math.round(y), right - left, 1);
    if (index === squares) break;
    write(pen, columnName(index), { ...lettering, x: x + step / 2, y: top - 20 });
    write(pen, String(index), { ...lettering, x: left - 26, y: y + step / 2 });
  }
  return [
    { left, top: top - 34, width: right - left, height: 28 },
    { left: left - 46, top, width: 40, height: bottom - top },
  ];
}

function outline(pen: SKRSContext2D, corners: readonly ReturnType<Project>[], dashed: boolean): void {
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.closePath();
  pen.fillStyle = TONES.fill;
  pen.fill();
  pen.strokeStyle = TONES.area;
  pen.lineWidth = dashed ? 1 : 3;
  pen.setLineDash(dashed ? [5, 5] : []);
  pen.stroke();
  pen.setLineDash([]);
}

function dot(pen: SKRSContext2D, [x, y]: ReturnType<Project>, color: string, hollow = false): void {
  pen.beginPath();
  pen.arc(x, y, DOT - 2, 0, 2 * Math.PI);
  pen.fillStyle = hollow ? INK.card : color;
  pen.fill();
  pen.strokeStyle = color;
  pen.lineWidth = 3;
  pen.stroke();
}

/** Returns how many labels found no room. */
function paintMarks(
  pen: SKRSContext2D,
  marks: readonly Mark[],
  project: Project,
  axes: readonly Rectangle[],
): number {
  const layout = new LabelLayout(FRAME, [...axes, ...marks.map(({ at }) => around(...project(at), DOT))]);
  for (const { at, color, hollow } of marks.toReversed()) dot(pen, project(at), color, hollow);
  let crowdedOut = 0;
  for (const { label, at, ink } of marks) {
    const text = truncate(singleLine(label), 28);
    pen.font = font(LETTERS);
    const place = layout.place(
      around(...project(at), DOT + 2),
      pen.measureText(text).width + 12,
      LETTERS + 6,
    );
    if (!place) {
      crowdedOut += 1;
      continue;
    }
    pen.fillStyle = `${INK.card}c0`;
    pen.fillRect(place.left, place.top, place.width, place.height);
    write(pen, text, {
      x: place.left + 6,
      y: place.top + place.height / 2,
      font: font(LETTERS),
      color: ink,
      maxWidth: WIDTH,
    });
  }
  return crowdedOut;
}

function paintLegend(
  pen: SKRSContext2D,
  { legend }: MapDrawing,
  groups: readonly Omit<Mark, "at" | "ink">[],
): void {
  const y = HEIGHT - 42;
  let x = MARGIN;
  const entry = (label: string): void => {
    x += 64 + write(pen, label, { x: x + 34, y, font: font(LETTERS), color: INK.quiet, maxWidth: 170 });
  };
  for (const dashed of [false, true]) {
    outline(
      pen,
      [
        [x, y - 11],
        [x + 22, y - 11],
        [x + 22, y + 11],
        [x, y + 11],
      ],
      dashed,
    );
    entry(dashed ? legend.approximate : legend.set);
  }
  for (const { label, color, hollow } of groups) {
    if (x > WIDTH - 230) return;
    dot(pen, [x + 14, y], color, hollow);
    entry(label);
  }
}

function spanOf({ corners: [first, , opposite] }: MapArea): number {
  return first && opposite ? Math.hypot(first.x - opposite.x, first.z - opposite.z) : 0;
}

/** A real map has dozens of substations and tunnel entrances, whose labels would bury those that matter. */
function isClutter({ label }: MapArea, all: readonly MapArea[]): boolean {
  return all.length > CROWDED && all.filter((other) => other.label === label).length > COMMON;
}

export default function paint(drawing: MapDrawing): Canvas {
  const { title, subtitle, grid, areas, pins } = drawing;
  const card = createCard(WIDTH, HEIGHT);
  const pen = card.getContext("2d");
  const project = projection(drawing);
  const groups = [...new Set(pins.map(({ group }) => group))];
  const colorOf = (group: string): string =>
    PIN_COLORS[groups.indexOf(group) % PIN_COLORS.length] ?? INK.text;
  const axes = paintGrid(pen, grid, project);
  const named = areas.filter((area) => !isClutter(area, areas));
  pen.fillStyle = INK.quiet;
  for (const { at } of areas.filter((area) => !named.includes(area))) pen.fillRect(...project(at), 5, 5);
  for (const { corners, approximate } of named) outline(pen, corners.map(project), approximate);
  // Pins are labelled first, and then monuments from the largest down.
  const marks = [
    ...pins.map((pin) => ({ ...pin, color: colorOf(pin.group), ink: colorOf(pin.group) })),
    ...named
      .toSorted((a, b) => spanOf(b) - spanOf(a))
      .map((area) => ({ ...area, color: TONES.area, ink: INK.text, hollow: false })),
  ];
  const unlabelled = areas.length - named.length + paintMarks(pen, marks, project, axes);
  paintLegend(pen, drawing, [
    ...(pins.some(({ hollow }) => hollow) ? [{ label: "Disabled", color: INK.quiet, hollow: true }] : []),
    ...groups.map((label) => ({ label, color: colorOf(label), hollow: false })),
  ]);
  const heading = { x: MARGIN, maxWidth: WIDTH - 2 * MARGIN };
  const template = drawing.unlabelled[unlabelled === 1 ? "one" : "many"];
  const remark = unlabelled > 0 ? ` · ${renderTemplate(template, { count: unlabelled })}` : "";
  write(pen, title, { ...heading, y: 52, font: font(46, "bold"), color: INK.text });
  write(pen, subtitle + remark, { ...heading, y: 102, font: font(30), color: INK.quiet });
  return card;
}
