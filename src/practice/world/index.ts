import type { PracticeModule } from "../game.ts";
import { inventory } from "./inventory.ts";
import { helicopters, monumentFinder, workcarts } from "./plugins.ts";
import { terrain } from "./terrain.ts";

export const worldModules: readonly PracticeModule[] = [
  terrain,
  inventory,
  monumentFinder,
  workcarts,
  helicopters,
];
