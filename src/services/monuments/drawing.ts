import type { GameServer } from "../../fleet/game-server.ts";
import { plural } from "../../formats/text.ts";
import { type BoundedMonument, cornersOf } from "../../games/rust/world/bounds.ts";
import type { Grid } from "../../games/rust/world/grid.ts";
import { counted, english, type Words } from "../../messages/words.ts";
import type { MapDrawing, MapPin } from "../../pictures/world-map.ts";

export function drawingOf(
  server: GameServer,
  grid: Grid,
  monuments: readonly BoundedMonument[],
  { pins = [], words = english }: { pins?: readonly MapPin[]; words?: Words },
): MapDrawing {
  const counts = [
    counted("mapMonuments", monuments.length, words),
    ...(pins.length > 0 ? [plural(pins.length, "trigger")] : []),
  ];
  return {
    ...{ grid, pins, title: server.name },
    subtitle: [words("mapSize", { size: grid.size }), ...counts].join(" · "),
    legend: { set: words("mapBoundsSet"), approximate: words("mapBoundsApproximate") },
    unlabelled: { one: words("mapUnlabelledOne"), many: words("mapUnlabelled") },
    areas: monuments.map((monument) => ({
      label: monument.name,
      at: monument.position,
      corners: cornersOf(monument),
      approximate: monument.approximate,
    })),
  };
}
