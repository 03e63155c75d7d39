import type { Scene } from "../scene.ts";

export const telemetry: Scene = {};
