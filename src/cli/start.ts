import { parseArgs } from "node:util";
import { type AppOptions, startApp } from "../app.ts";
import type { Environment } from "../config/environment.ts";
import { loadConfig } from "../config/load.ts";
import { systemClock } from "../core/clock.ts";
import { createLogger } from "../core/logger.ts";
import { VERSION } from "../core/package.ts";
import { runProgram } from "../core/programs.ts";
import { plural } from "../formats/text.ts";
import { removeControl, writeControl } from "./control-file.ts";
import { stopRequested } from "./stop-signal.ts";

export async function main(
  args: string[],
  environment: Environment,
  overrides: Partial<AppOptions> = {},
): Promise<number> {
  parseArgs({ args });
  const stopping = stopRequested();
  const { config, warnings, secrets } = await loadConfig(environment);
  const log = createLogger(environment.logLevel, secrets);
  for (const warning of warnings) log.warn(warning);
  // A promise that somebody forgot to watch must not take every server's schedule down with it.
  process.on("unhandledRejection", (error) => log.error({ err: error }, "A background task failed"));

  const app = await startApp({
    environment,
    config,
    secrets,
    log,
    clock: systemClock,
    run: runProgram,
    ...overrides,
  });
  try {
    await writeControl(environment.dataDir, { url: app.url, token: app.services.tokens.consoleToken });
    log.info(
      `Garrison ${VERSION} is running with ${plural(config.servers.size, "server")}, and listens on ${app.url}`,
    );
    if (!environment.discordToken) log.warn("DISCORD_TOKEN is not set, so everything but Discord is running");
    await stopping;
    log.info("Stopping. The game servers keep running");
    await removeControl(environment.dataDir);
  } finally {
    await app.stop();
  }
  return 0;
}
