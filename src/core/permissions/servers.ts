export const servers = {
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
