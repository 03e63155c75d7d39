import type { Scene } from "../scene.ts";

export const moderation: Scene = {};
