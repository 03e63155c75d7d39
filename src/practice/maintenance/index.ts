import type { PracticeModule } from "../game.ts";

export const maintenanceModules: readonly PracticeModule[] = [];
