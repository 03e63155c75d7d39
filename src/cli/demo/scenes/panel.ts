import type { Scene } from "../scene.ts";

export const panel: Scene = {};
