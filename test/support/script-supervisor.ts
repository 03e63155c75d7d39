import type { Clock } from "../../src/core/clock.ts";
import { runProgram } from "../../src/core/programs.ts";
import type { Supervisor } from "../../src/hosts/host.ts";
import type { LocalLaunch } from "../../src/hosts/local/launch.ts";
import { localMachine } from "../../src/hosts/local/machine.ts";
import { superviseScript } from "../../src/hosts/supervisors/script.ts";

/** A start script on this machine, for a game that is in no config. */
export function scriptSupervisor(launch: LocalLaunch, clock: Clock): Supervisor {
  return superviseScript(launch, localMachine(runProgram, launch.environment), clock);
}
