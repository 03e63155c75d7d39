/** Everything that a staff group can be allowed or denied, with the words that the reference page shows. */
export const PERMISSIONS = {
  "server.start": "Start a server.",
  "server.stop": "Stop a server.",
  "server.save": "Save a server's world.",
  "server.say": "Speak in game chat.",
  "restart.start": "Begin a restart.",
  "restart.cancel": "Cancel a restart.",
  "restart.status": "See planned restarts and who asked for them.",
  "rcon.run": "Run the console commands that the group's `rconCommands` lists.",
  "rcon.any": "Run any console command. This is as much power as the RCON password.",
  "audit.view": "Read the audit log.",
} as const;

export type Permission = keyof typeof PERMISSIONS;

/** What a command, button or look-up asks of its caller. Being open to everyone has to be said. */
export type Guard = Permission | "public";

/** A pattern is a permission, a prefix such as `restart.*`, or `*`. */
export function covers(pattern: string, permission: string): boolean {
  return pattern.endsWith("*") ? permission.startsWith(pattern.slice(0, -1)) : pattern === permission;
}
