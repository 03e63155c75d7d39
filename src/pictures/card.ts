import { type Canvas, createCanvas, type SKRSContext2D } from "@napi-rs/canvas";
import { singleLine, truncate } from "../formats/text.ts";
import { INK } from "./style.ts";

/** An empty card with round corners. Only painters may import this module. */
export function createCard(width: number, height: number): Canvas {
  const canvas = createCanvas(width, height);
  const pen = canvas.getContext("2d");
  pen.roundRect(1, 1, width - 2, height - 2, 24);
  pen.fillStyle = INK.card;
  pen.fill();
  pen.strokeStyle = INK.edge;
  pen.lineWidth = 2;
  pen.stroke();
  return canvas;
}

export interface Lettering {
  readonly x: number;
  readonly y: number;
  readonly font: string;
  readonly color: string;
  readonly maxWidth: number;
  readonly align?: "left" | "center" | "right";
}

/** Writes one line, cut short with an ellipsis if it does not fit. Returns its width. */
export function write(pen: SKRSContext2D, text: string, lettering: Lettering): number {
  pen.font = lettering.font;
  pen.fillStyle = lettering.color;
  pen.textAlign = lettering.align ?? "left";
  pen.textBaseline = "middle";
  let line = truncate(singleLine(text), 200);
  while (line.length > 1 && pen.measureText(line).width > lettering.maxWidth)
    line = truncate(line, line.length - 1);
  pen.fillText(line, lettering.x, lettering.y);
  return pen.measureText(line).width;
}
