import type { Clock } from "../../core/clock.ts";
import { runProgram } from "../../core/programs.ts";
import type { Supervisor } from "../host.ts";
import { superviseScript } from "../supervisors/script.ts";
import type { LocalLaunch } from "./launch.ts";
import { localMachine } from "./machine.ts";

/** A start script on this machine, for a game that is in no config. */
export function scriptSupervisor(launch: LocalLaunch, clock: Clock): Supervisor {
  return superviseScript(launch, localMachine(runProgram, launch.environment), clock);
}
