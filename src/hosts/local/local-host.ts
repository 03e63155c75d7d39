import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { HostConfig } from "../../config/host.ts";
import type { Clock } from "../../core/clock.ts";
import type { RunProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Host, Placed, Supervisor } from "../host.ts";
import { LIMITS } from "../limits.ts";
import { supervisorFor } from "../supervisors/choose.ts";
import { LocalFiles } from "./files.ts";
import { localMachine } from "./machine.ts";
import { LocalToolbox } from "./toolbox.ts";
import { windowsScriptSupervisor } from "./windows-script.ts";

export interface LocalHostDeps {
  readonly clock: Clock;
  readonly run: RunProgram;
  /** The folder that relative paths start at. */
  readonly base: string;
  /** Garrison's data folder, which holds the staging copy. */
  readonly dataDir?: string;
}

export function dataFolderOf({ dataDir, base }: LocalHostDeps): string {
  return dataDir ?? resolve(base, "data");
}

/** A plugin can read its game's environment, so Garrison's own keys stay out of it. */
function gameEnvironment(): NodeJS.ProcessEnv {
  const { DISCORD_TOKEN: _token, DATABASE_URL: _database, ...rest } = process.env;
  return rest;
}

function localSupervisor(
  config: HostConfig,
  server: Placed & { readonly directory: string },
  deps: LocalHostDeps,
): Supervisor | undefined {
  const environment = gameEnvironment();
  return process.platform === "win32" && config.start && !config.supervisor
    ? windowsScriptSupervisor({ ...server, command: config.start, environment }, deps)
    : supervisorFor(config, server, localMachine(deps.run, environment), deps.clock);
}

export function localHost(config: HostConfig, server: Placed, deps: LocalHostDeps): Host {
  const directory = resolve(deps.base, config.directory ?? ".");
  const supervisor = localSupervisor(config, { ...server, directory }, deps);
  return {
    directory,
    limits: LIMITS.local,
    files: new LocalFiles(directory),
    supervisor,
    toolbox: new LocalToolbox(directory, dataFolderOf(deps), deps.run),
    async check() {
      const found = await stat(directory).catch(() => undefined);
      if (!found?.isDirectory()) {
        throw new Refusal(
          "host_failed",
          `${directory} is not a folder that Garrison's user can enter. Correct host.directory.`,
        );
      }
      await supervisor?.check();
    },
  };
}
