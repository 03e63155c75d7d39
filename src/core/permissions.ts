import { community } from "./permissions/community.ts";
import { maintenance } from "./permissions/maintenance.ts";
import { moderation } from "./permissions/moderation.ts";
import { panel } from "./permissions/panel.ts";
import { plugins } from "./permissions/plugins.ts";
import { servers } from "./permissions/servers.ts";
import { telemetry } from "./permissions/telemetry.ts";
import { world } from "./permissions/world.ts";

/** Everything that a staff group can be allowed or denied, with the words that the reference page shows. */
export const PERMISSIONS = {
  ...servers,
  ...maintenance,
  ...moderation,
  ...community,
  ...telemetry,
  ...plugins,
  ...panel,
  ...world,
} as const;

export type Permission = keyof typeof PERMISSIONS;

/** What a command, button or look-up asks of its caller. Being open to everyone has to be said. */
export type Guard = Permission | "public";

/** A pattern is a permission, a prefix such as `restart.*`, or `*`. */
export function covers(pattern: string, permission: string): boolean {
  return pattern.endsWith("*") ? permission.startsWith(pattern.slice(0, -1)) : pattern === permission;
}
