import type { Scene } from "../scene.ts";
import { community } from "./community.ts";
import { maintenance } from "./maintenance.ts";
import { moderation } from "./moderation.ts";
import { panel } from "./panel.ts";
import { plugins } from "./plugins.ts";
import { telemetry } from "./telemetry.ts";
import { world } from "./world.ts";

export const SCENES: readonly Scene[] = [
  maintenance,
  plugins,
  moderation,
  community,
  telemetry,
  world,
  panel,
];
