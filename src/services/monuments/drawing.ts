import type { GameServer } from "../../fleet/game-server.ts";
import { plural } from "../../formats/text.ts";
import { type BoundedMonument, cornersOf } from "../../games/rust/world/bounds.ts";
import type { Grid } from "../../games/rust/world/grid.ts";
import type { MapDrawing, MapPin } from "../../pictures/world-map.ts";

export function drawingOf(
  server: GameServer,
  grid: Grid,
  monuments: readonly BoundedMonument[],
  pins: readonly MapPin[] = [],
): MapDrawing {
  const counts = [
    plural(monuments.length, "monument"),
    ...(pins.length > 0 ? [plural(pins.length, "trigger")] : []),
  ];
  return {
    ...{ grid, pins, title: server.name },
    subtitle: [`Size ${grid.size}`, ...counts].join(" · "),
    areas: monuments.map((monument) => ({
      label: monument.name,
      at: monument.position,
      corners: cornersOf(monument),
      approximate: monument.approximate,
    })),
  };
}
