import type { Monument } from "./monuments.ts";
import type { Position, Spot } from "./position.ts";

/** A box that turns with its monument. `centre` is measured from the monument's own position. */
export interface Box {
  readonly size: Position;
  readonly centre: Position;
}

export interface BoundedMonument extends Monument {
  readonly box: Box;
  /** The box is a guess from the kind of monument, since nobody has set its bounds. */
  readonly approximate: boolean;
}

export interface Nearness {
  readonly monument: BoundedMonument;
  /** Metres to the nearest point of its bounds, which is 0 inside them. */
  readonly distance: number;
}

/** Rough widths in metres. Most large monuments are of the type Radtown. */
const USUAL_WIDTHS: Readonly<Record<string, number>> = {
  Airport: 300,
  Radtown: 200,
  Town: 150,
  Mountain: 150,
  Lake: 150,
  Canyon: 150,
  Oasis: 100,
  Building: 80,
  Cave: 80,
  Roadside: 60,
  Lighthouse: 50,
  WaterWell: 30,
};
const OTHER_WIDTH = 60;
const USUAL_HEIGHT = 200;

/** `custom` holds the boxes that were set, by short name. */
export function withBounds(monument: Monument, custom: ReadonlyMap<string, Box>): BoundedMonument {
  const box = custom.get(monument.shortName);
  if (box) return { ...monument, box, approximate: false };
  const width = USUAL_WIDTHS[monument.type] ?? OTHER_WIDTH;
  const size = { x: width, y: USUAL_HEIGHT, z: width };
  return { ...monument, box: { size, centre: { x: 0, y: 0, z: 0 } }, approximate: true };
}

/** A spot with no height is measured on the flat. */
export function distanceTo({ position, rotation = 0, box }: BoundedMonument, spot: Spot): number {
  const angle = (rotation * Math.PI) / 180;
  const [east, north] = [spot.x - position.x, spot.z - position.z];
  const past = (axis: keyof Position, offset: number): number =>
    Math.max(0, Math.abs(offset - box.centre[axis]) - Math.abs(box.size[axis]) / 2);
  return Math.hypot(
    past("x", east * Math.cos(angle) - north * Math.sin(angle)),
    spot.y === undefined ? 0 : past("y", spot.y - position.y),
    past("z", east * Math.sin(angle) + north * Math.cos(angle)),
  );
}

/** The bounds as seen from above. */
export function cornersOf({ position, rotation = 0, box: { size, centre } }: BoundedMonument): Spot[] {
  const angle = (rotation * Math.PI) / 180;
  return [
    [-1, -1],
    [-1, 1],
    [1, 1],
    [1, -1],
  ].map(([across = 0, along = 0]) => {
    const [x, z] = [centre.x + (across * size.x) / 2, centre.z + (along * size.z) / 2];
    return {
      x: position.x + x * Math.cos(angle) + z * Math.sin(angle),
      z: position.z - x * Math.sin(angle) + z * Math.cos(angle),
    };
  });
}

/** Where bounds overlap, the smaller monument wins, since it is the more exact answer. */
export function closestTo(monuments: readonly BoundedMonument[], spot: Spot): Nearness | undefined {
  const area = ({ box }: BoundedMonument): number => Math.abs(box.size.x * box.size.z);
  let best: Nearness | undefined;
  for (const monument of monuments) {
    const distance = distanceTo(monument, spot);
    if (!best || (distance - best.distance || area(monument) - area(best.monument)) < 0)
      best = { monument, distance };
  }
  return best;
}
