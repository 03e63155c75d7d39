import type { PracticeModule } from "../game.ts";
import { installedGame } from "./installed-game.ts";

export const maintenanceModules: readonly PracticeModule[] = [installedGame];
