export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export function around(x: number, y: number, reach: number): Rectangle {
  return { left: x - reach, top: y - reach, width: 2 * reach, height: 2 * reach };
}

function overlap(a: Rectangle, b: Rectangle): boolean {
  return (
    a.left < b.left + b.width &&
    b.left < a.left + a.width &&
    a.top < b.top + b.height &&
    b.top < a.top + a.height
  );
}

/** Below, above, right, left, and then the corners. */
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
] as const;

/** Gives labels places beside their marks, first come first served, so that none covers a mark or another label. */
export class LabelLayout {
  readonly #taken: Rectangle[];

  constructor(
    private readonly frame: Rectangle,
    marks: readonly Rectangle[],
  ) {
    this.#taken = [...marks];
  }

  /** Undefined if there is no room. */
  place(mark: Rectangle, width: number, height: number): Rectangle | undefined {
    const { frame } = this;
    const found = SIDES.map(([across, down]) => {
      const left = mark.left + (mark.width - width) / 2 + across * ((mark.width + width) / 2 + 1);
      const top = mark.top + (mark.height - height) / 2 + down * ((mark.height + height) / 2 + 1);
      return {
        left: Math.max(frame.left, Math.min(left, frame.left + frame.width - width)),
        top,
        width,
        height,
      };
    }).find(
      (label) =>
        label.top >= frame.top &&
        label.top + height <= frame.top + frame.height &&
        !this.#taken.some((other) => overlap(label, other)),
    );
    if (found) this.#taken.push(found);
    return found;
  }
}
