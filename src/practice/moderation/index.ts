import type { PracticeModule } from "../game.ts";
import { mutes } from "./mutes.ts";

export const moderationModules: readonly PracticeModule[] = [mutes];
