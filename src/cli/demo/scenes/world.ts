import type { Scene } from "../scene.ts";

export const world: Scene = {};
