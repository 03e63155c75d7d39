import type { Environment } from "../config/environment.ts";

interface Subcommand {
  readonly usage: string;
  readonly does: string;
  /** Loaded on demand, so that `run` does not wait for discord.js. Its `main` returns the exit code. */
  load(): Promise<{ main(args: string[], environment: Environment): Promise<number> }>;
}

export const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  start: { usage: "", does: "Run until stopped", load: () => import("./start.ts") },
  demo: {
    usage: "[--save FOLDER]",
    does: "Try it on a practice server",
    load: () => import("./demo/demo.ts"),
  },
  init: {
    usage: "[--ask] [--all]",
    does: "Ask a few questions, and write a commented garrison.toml and .env",
    load: () => import("./init.ts"),
  },
  check: {
    usage: "[--core]",
    does: "Test the config and database, and without --core also Discord, RCON and hosts",
    load: () => import("./check.ts"),
  },
  run: {
    usage:
      '"/status" [--yes] [--json] [--file FILE] [--save FOLDER] | --press ID [--value V] [--field NAME=TEXT]',
    does: "Run a command in the running Garrison, as the owner",
    load: () => import("./run.ts"),
  },
  token: {
    usage: "create NAME --group GROUP | list | revoke NAME",
    does: "Manage bearer tokens for HTTP",
    load: () => import("./token.ts"),
  },
  import: {
    usage: "FILE... [--server NAME] [--dry-run]",
    does: "Take over a FeedMeUpdates.json, a SmoothRestarter.json, or the bans in a bans.cfg or CSV file",
    load: () => import("./import.ts"),
  },
  backup: {
    usage: "[FILE | FOLDER]",
    does: "Write Garrison's database to a file",
    load: () => import("./backup.ts"),
  },
  restore: {
    usage: "FILE [--yes]",
    does: "Replace the database with a backup",
    load: () => import("./restore.ts"),
  },
};
