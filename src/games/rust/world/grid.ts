import type { Spot } from "./position.ts";

/** The squares that players see on the map. */
export interface Grid {
  /** The map's width in metres. */
  readonly size: number;
  readonly squares: number;
  /** A square's width. The game rounds it down, so a sliver in the east and south lies past the last square. */
  readonly width: number;
}

const NOMINAL_WIDTH = 146.28572;
const LETTERS = 26;

export function gridOf(size: number): Grid {
  const squares = Math.max(1, Math.floor(size / NOMINAL_WIDTH + 0.001));
  return { size, squares, width: Math.floor(size / squares) };
}

/** A to Z, then AA, AB and so on. */
export function columnName(column: number): string {
  const letter = String.fromCharCode(65 + (column % LETTERS));
  return column < LETTERS ? letter : columnName(Math.floor(column / LETTERS) - 1) + letter;
}

/** Such as G12. As in the game, everything west of the map is in column A, and rows north of it are negative. */
export function squareAt({ size, width }: Grid, { x, z }: Spot): string {
  const column = Math.max(0, Math.floor((x + size / 2) / width));
  return `${columnName(column)}${Math.floor((size / 2 - z) / width)}`;
}

/** Undefined unless the text names a square of this map. */
export function centreOf({ size, squares, width }: Grid, square: string): Spot | undefined {
  const [, letters, digits] = /^([A-Z]{1,2}) ?(\d{1,3})$/.exec(square.trim().toUpperCase()) ?? [];
  if (!letters) return undefined;
  const column = [...letters].reduce((sum, letter) => sum * LETTERS + letter.charCodeAt(0) - 64, 0) - 1;
  const row = Number(digits);
  if (column > squares || row > squares) return undefined;
  return { x: (column + 0.5) * width - size / 2, z: size / 2 - (row + 0.5) * width };
}
