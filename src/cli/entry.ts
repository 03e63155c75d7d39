import { existsSync } from "node:fs";
import { loadEnvironment } from "../config/environment.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import { VERSION } from "../core/package.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import { suggest } from "../formats/text.ts";

import { Releases } from "../self-update/releases.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

function help(): string {
  const lines = Object.entries(SUBCOMMANDS).map(
    ([name, { usage, does }]) => `  ${`garrison ${name} ${usage}`.trim()}\n      ${does}`,
  );
  return [
    `Garrison ${VERSION}. With no arguments: start if there is a config file, and otherwise demo.`,
    ...lines,
  ].join("\n");
}

async function main(argv: readonly string[]): Promise<number> {
  const [typed, ...args] = argv;
  const wantsHelp = typed === "help" || [typed, ...args].some((word) => word === "--help" || word === "-h");
  if (wantsHelp || typed === "--version") {
    console.log(wantsHelp ? help() : VERSION);
    return 0;
  }
  const environment = await loadEnvironment(process.cwd(), process.env);
  const releases = new Releases(environment.dataDir);
  const successor = await releases.successor();
  if (successor) return releases.run(successor, argv);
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

/** Runs the command line and returns its exit code. An older Garrison hands over by calling this, so it never changes. */
export function garrison(argv: readonly string[]): Promise<number> {
  return main(argv).catch((error: unknown) => {
    const expected =
      isRefusal(error) || /^(ERR_PARSE_ARGS|EACCES|EPERM|ENOSPC|EROFS|ENOTDIR)/.test(codeOf(error) ?? "");
    console.error(expected ? messageOf(error) : error);
    return 1;
  });
}
