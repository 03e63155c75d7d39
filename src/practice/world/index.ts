import type { PracticeModule } from "../game.ts";
import { inventory } from "./inventory.ts";
import { terrain } from "./terrain.ts";

export const worldModules: readonly PracticeModule[] = [terrain, inventory];
