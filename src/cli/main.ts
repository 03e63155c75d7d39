#!/usr/bin/env node
import { existsSync } from "node:fs";
import { type Environment, loadEnvironment } from "../config/environment.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import { VERSION } from "../core/package.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import { suggest } from "../formats/text.ts";

interface Entry {
  readonly usage: string;
  readonly does: string;
  /** Loaded on demand, so that `run` does not wait for discord.js. Its `main` returns the exit code. */
  load(): Promise<{ main(args: string[], environment: Environment): Promise<number> }>;
}

const SUBCOMMANDS: Readonly<Record<string, Entry>> = {
  start: { usage: "", does: "Run until stopped", load: () => import("./start.ts") },
  demo: {
    usage: "[--save FOLDER]",
    does: "Try it on a practice server",
    load: () => import("./demo/demo.ts"),
  },
  init: { usage: "", does: "Write a commented garrison.toml and .env", load: () => import("./init.ts") },
  check: {
    usage: "",
    does: "Test the config, database, Discord, RCON and hosts",
    load: () => import("./check.ts"),
  },
  run: {
    usage: '"/status" [--yes] [--json] [--file FILE] [--save FOLDER]',
    does: "Run a command in the running Garrison, as the owner",
    load: () => import("./run.ts"),
  },
  token: {
    usage: "create NAME --group GROUP | list | revoke NAME",
    does: "Manage bearer tokens for HTTP",
    load: () => import("./token.ts"),
  },
};

function help(): string {
  const lines = Object.entries(SUBCOMMANDS).map(
    ([name, { usage, does }]) => `  ${`garrison ${name} ${usage}`.trim()}\n      ${does}`,
  );
  return [
    `Garrison ${VERSION}. With no arguments: start if there is a config file, and otherwise demo.`,
    ...lines,
  ].join("\n");
}

async function main([typed, ...args]: string[]): Promise<number> {
  const wantsHelp = typed === "help" || [typed, ...args].some((word) => word === "--help" || word === "-h");
  if (wantsHelp || typed === "--version") {
    console.log(wantsHelp ? help() : VERSION);
    return 0;
  }
  const environment = await loadEnvironment(process.cwd(), process.env);
  // A config that was named and is missing is a fault, and no reason for a demo.
  const configured =
    existsSync(environment.configPath) || environment.variables.GARRISON_CONFIG !== undefined;
  const name = typed ?? (configured ? "start" : "demo");
  const entry = Object.hasOwn(SUBCOMMANDS, name) ? SUBCOMMANDS[name] : undefined;
  if (!entry)
    throw new Refusal(
      "invalid_input",
      `There is no command "${name}". ${suggest(name, Object.keys(SUBCOMMANDS))}`,
    );
  return (await entry.load()).main(args, environment);
}

// A reader such as `head` may close the pipe early, and what was started must still be stopped in order.
process.stdout.on("error", () => undefined);

const exitCode = await main(process.argv.slice(2)).catch((error: unknown) => {
  const expected =
    isRefusal(error) || /^(ERR_PARSE_ARGS|EACCES|EPERM|ENOSPC|EROFS|ENOTDIR)/.test(codeOf(error) ?? "");
  console.error(expected ? messageOf(error) : error);
  return 1;
});
process.stdout.write("", () => process.exit(exitCode));
