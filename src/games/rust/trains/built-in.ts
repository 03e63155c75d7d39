import type { Trigger, TunnelType } from "./trigger.ts";
import { added } from "./words.ts";

const RAIL_HEIGHT = 0.29;

const PLACES: readonly (readonly [TunnelType, x: number, z: number, words: string])[] = [
  ["TrainStation", 4.5, 52, "Brake Zero 15 Hi"],
  ["TrainStation", 45, 18, "Conductor Fwd Hi Left"],
  ["TrainStation", -4.5, -11, "Brake Zero 15 Hi"],
  ["TrainStation", -45, -18, "Conductor Fwd Hi Left"],
  ["BarricadeTunnel", -4.45, -31, "Brake Med"],
  ["BarricadeTunnel", -4.5, -1, "Brake Zero 5 Hi"],
  ["BarricadeTunnel", 4.45, 39, "Brake Med"],
  ["BarricadeTunnel", 4.5, 9, "Brake Zero 5 Hi"],
  ["LootTunnel", 3, 35, "Brake Zero 5 Hi"],
  ["LootTunnel", -3, -35, "Brake Zero 5 Hi"],
  ["Intersection", 35, -3, "Brake Zero 5 Hi"],
  ["VerticalIntersection", -85, 3, "Default"],
  ["VerticalIntersection", 0, 3, "Left"],
];

/** The tunnel triggers that the plugin uses for as long as it has no file of them. */
export const BUILT_IN_TRIGGERS: readonly Trigger[] = PLACES.map(([TunnelType, x, z, words], index) => ({
  Id: index + 1,
  Position: { x, y: RAIL_HEIGHT, z },
  TunnelType,
  ...added(words),
}));
