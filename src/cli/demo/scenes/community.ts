import type { Scene } from "../scene.ts";

export const community: Scene = {};
