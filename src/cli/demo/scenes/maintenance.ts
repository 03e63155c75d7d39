import type { Scene } from "../scene.ts";

export const maintenance: Scene = {};
