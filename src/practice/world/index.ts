import type { PracticeModule } from "../game.ts";

export const worldModules: readonly PracticeModule[] = [];
