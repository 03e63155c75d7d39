import type { Grid } from "../games/rust/world/grid.ts";
import type { Spot } from "../games/rust/world/position.ts";
import { painter } from "./painter.ts";

export interface MapArea {
  readonly label: string;
  readonly at: Spot;
  readonly corners: readonly Spot[];
  readonly approximate: boolean;
}

export interface MapPin {
  readonly label: string;
  readonly at: Spot;
  /** Pins of one group share a colour and an entry in the legend. */
  readonly group: string;
  readonly hollow: boolean;
}

/** A Rust map from above: its grid, its monuments, and pins. The game gives no terrain. */
export interface MapDrawing {
  readonly title: string;
  readonly subtitle: string;
  /** What the two kinds of outline are called. */
  readonly legend: { readonly set: string; readonly approximate: string };
  /** Templates for the `{count}` of labels that found no room, which only the painter knows. */
  readonly unlabelled: { readonly one: string; readonly many: string };
  readonly grid: Grid;
  readonly areas: readonly MapArea[];
  readonly pins: readonly MapPin[];
}

export const WORLD_MAP = painter<MapDrawing>("world-map");
