import type { HostConfig } from "../../config/host.ts";
import type { Clock } from "../../core/clock.ts";
import type { Placed, Supervisor } from "../host.ts";
import type { Machine } from "./machine.ts";
import { superviseScript } from "./script.ts";
import { docker, linuxGsm, serviceSupervisor, systemd, throughSudo, windowsService } from "./services.ts";
import { tmuxSupervisor } from "./tmux.ts";

const SERVICES = { systemd, docker, linuxgsm: linuxGsm, windows: windowsService };

/** Undefined if the config says nothing of how the game is started. */
export function supervisorFor(
  { supervisor, service = "", start, sudo }: HostConfig,
  server: Placed & { readonly directory: string },
  machine: Machine,
  clock: Clock,
): Supervisor | undefined {
  const { directory } = server;
  if (supervisor && supervisor !== "tmux") {
    const commands = SERVICES[supervisor](service, directory);
    return serviceSupervisor(sudo ? throughSudo(commands) : commands, { machine, clock, directory });
  }
  if (!start) return undefined;
  const launch = { ...server, command: start };
  return supervisor
    ? tmuxSupervisor(service, launch, machine, clock)
    : superviseScript(launch, machine, clock);
}
