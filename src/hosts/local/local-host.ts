import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { HostConfig } from "../../config/host.ts";
import type { Clock } from "../../core/clock.ts";
import type { RunProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Host, Supervisor } from "../host.ts";
import { docker, linuxGsm, serviceSupervisor, systemd, windowsService } from "../service-supervisors.ts";
import { LocalFiles } from "./files.ts";
import { scriptSupervisor } from "./script.ts";
import { tmuxSupervisor } from "./tmux.ts";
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

interface Placed {
  readonly name: string;
  readonly rconPort: number;
}

/** A plugin can read its game's environment, so Garrison's own keys stay out of it. */
function gameEnvironment(): NodeJS.ProcessEnv {
  const { DISCORD_TOKEN: _token, DATABASE_URL: _database, ...rest } = process.env;
  return rest;
}

function supervisorFor(
  config: HostConfig,
  directory: string,
  server: Placed,
  deps: LocalHostDeps,
): Supervisor | undefined {
  const { supervisor, service = "", start } = config;
  if (supervisor && supervisor !== "tmux") {
    const commands = { systemd, docker, linuxgsm: linuxGsm, windows: windowsService }[supervisor](
      service,
      directory,
    );
    const run: RunProgram = (file, args, options) =>
      deps.run(file, args, { env: gameEnvironment(), ...options });
    return serviceSupervisor(commands, { ...deps, run, directory });
  }
  if (!start) return undefined;
  const launch = { ...server, command: start, directory, environment: gameEnvironment() };
  if (supervisor === "tmux") return tmuxSupervisor(service, launch, deps);
  return process.platform === "win32"
    ? windowsScriptSupervisor(launch, deps)
    : scriptSupervisor(launch, deps.clock);
}

export function localHost(config: HostConfig, server: Placed, deps: LocalHostDeps): Host {
  const directory = resolve(deps.base, config.directory);
  const supervisor = supervisorFor(config, directory, server, deps);
  return {
    directory,
    files: new LocalFiles(directory),
    supervisor,
    toolbox: new LocalToolbox(directory, deps.dataDir ?? resolve(deps.base, "data"), deps.run),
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
