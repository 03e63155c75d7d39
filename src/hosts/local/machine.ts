import { realpath } from "node:fs/promises";
import type { RunProgram } from "../../core/programs.ts";
import { MARK, type Machine } from "../supervisors/machine.ts";
import { accessTo, launchDetached } from "./launch.ts";
import { isAlive, listenerAmong, listProcesses, sendSignal } from "./processes.ts";

/** Garrison's own machine. `environment` is what its programs and games inherit. */
export function localMachine(run: RunProgram, environment: NodeJS.ProcessEnv): Machine {
  return {
    pollMs: 5,
    ownPids: [process.pid, process.ppid],
    run: (program, args, options) => run(program, args, { env: environment, ...options }),
    processes: listProcesses,
    anyAlive: async (processes) =>
      (await Promise.all(processes.map(({ pid }) => isAlive(pid)))).includes(true),
    listenerAmong,
    signal: async (processes, signal) => sendSignal(processes, signal),
    realPath: (path) => realpath(path).catch(() => path),
    access: accessTo,
    async launch(launch, args, id) {
      await launchDetached({ ...launch, environment: { ...environment, [MARK]: id } }, "/bin/sh", args);
    },
  };
}
