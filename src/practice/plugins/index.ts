import type { PracticeModule } from "../game.ts";
import { framework } from "./framework.ts";
import { permissions } from "./permissions.ts";

export const pluginsModules: readonly PracticeModule[] = [framework, permissions];
