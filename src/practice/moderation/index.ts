import type { PracticeModule } from "../game.ts";

export const moderationModules: readonly PracticeModule[] = [];
