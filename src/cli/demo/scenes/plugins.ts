import type { Scene } from "../scene.ts";

export const plugins: Scene = {};
