import type { PracticeModule } from "../game.ts";

export const pluginsModules: readonly PracticeModule[] = [];
