/** Metres from the middle of the map: x to the east, y up and z to the north. */
export interface Position {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** A place on the map, whose height may be unknown. */
export type Spot = Pick<Position, "x" | "z"> & { readonly y?: number | undefined };

const NUMBER = /^[+-]?(\d{1,6}(\.\d+)?|\.\d+)$/;

/** Reads `x y z`, also with the brackets and commas that the game prints. */
export function parsePosition(text: string): Position | undefined {
  const parts = text
    .trim()
    .replace(/^\((.*)\)$/, "$1")
    .trim()
    .split(/\s*,\s*|\s+/);
  if (parts.length !== 3 || !parts.every((part) => NUMBER.test(part))) return undefined;
  const [x = 0, y = 0, z = 0] = parts.map(Number);
  return { x, y, z };
}

/** In the form that `parsePosition` reads. */
export function formatPosition({ x, y, z }: Position): string {
  return [x, y, z].map((metres) => Number(metres.toFixed(2))).join(" ");
}
