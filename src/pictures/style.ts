/** Pictures bring their own dark card, so that they read the same on Discord's light and dark themes. */
export const INK = {
  card: "#14171f",
  edge: "#2f3545",
  grid: "#262b38",
  text: "#f2f4f8",
  quiet: "#a3abbd",
} as const;

/** Each face is a family of its own, because within one the graphics library takes the last for every weight. */
export const FACES = { normal: "DejaVuSans", bold: "DejaVuSans-Bold" } as const;

/** The font that ships with Garrison, for a canvas context. A bare server has no other. */
export function font(pixels: number, weight: keyof typeof FACES = "normal"): string {
  return `${pixels}px "${FACES[weight]}"`;
}
