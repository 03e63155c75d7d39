import { type Clock, MINUTE, SECOND, waitFor } from "../../core/clock.ts";
import { complaintOf, type ProgramResult } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Supervisor } from "../host.ts";
import { type Machine, pathIn } from "./machine.ts";

type CommandLine = readonly [program: string, ...args: string[]];

/** A supervisor that is driven by three command lines. */
export interface ServiceCommands {
  readonly start: CommandLine;
  stop(timeoutSeconds: number): CommandLine;
  readonly status: CommandLine;
  /** Reads the status command's result. Undefined means that it gave no answer to the question. */
  running(result: ProgramResult): boolean | undefined;
  readonly logHint: string;
}

export function systemd(unit: string): ServiceCommands {
  return {
    start: ["systemctl", "--no-ask-password", "start", unit],
    stop: () => ["systemctl", "--no-ask-password", "stop", unit],
    status: ["systemctl", "show", "--property=LoadState,ActiveState", unit],
    running: ({ stdout }) =>
      stdout.includes("LoadState=loaded") ? !/^ActiveState=(inactive|failed)$/m.test(stdout) : undefined,
    logHint: `journalctl -u ${unit}`,
  };
}

export function docker(container: string): ServiceCommands {
  return {
    start: ["docker", "start", container],
    stop: (seconds) => ["docker", "stop", "-t", String(seconds), container],
    status: ["docker", "container", "inspect", "--format", "{{.State.Status}}", container],
    running: ({ stdout, exitCode }) =>
      exitCode === 0 ? !/^(created|exited|dead)$/m.test(stdout) : undefined,
    logHint: `docker logs ${container}`,
  };
}

export function windowsService(name: string): ServiceCommands {
  return {
    start: ["sc.exe", "start", name],
    stop: () => ["sc.exe", "stop", name],
    status: ["sc.exe", "query", name],
    // The labels are translated, but the names of the states are not.
    running: ({ stdout, exitCode }) => (exitCode === 0 ? !/:\s+1\s+STOPPED/.test(stdout) : undefined),
    logHint: "the Windows event log",
  };
}

/** LinuxGSM has no quick status command, but keeps the game in a tmux session that is named after its script. */
export function linuxGsm(script: string, directory: string): ServiceCommands {
  const program = pathIn(directory, script);
  const session = `^tmux .*new-session .*-s ${script.replaceAll(".", "\\.")}( |$)`;
  return {
    start: [program, "start"],
    stop: () => [program, "stop"],
    status: ["pgrep", "-f", session],
    running: ({ exitCode }) => (exitCode === 0 || exitCode === 1 ? exitCode === 0 : undefined),
    logHint: `log/console/${script}-console.log`,
  };
}

/** Anyone may ask systemd for a unit's state, but Docker answers only those who may also command it. */
export function throughSudo(commands: ServiceCommands): ServiceCommands {
  const sudo = (line: CommandLine): CommandLine => ["sudo", "-n", ...line];
  return {
    ...commands,
    start: sudo(commands.start),
    stop: (seconds) => sudo(commands.stop(seconds)),
    status: commands.status[0] === "docker" ? sudo(commands.status) : commands.status,
  };
}

/** The game is stopped by its supervisor alone, which would take a `quit` for a crash and start it again. */
export function serviceSupervisor(
  commands: ServiceCommands,
  { machine, clock, directory }: { machine: Machine; clock: Clock; directory: string },
): Supervisor {
  const call = ([program, ...args]: CommandLine, timeout = MINUTE): Promise<ProgramResult> =>
    machine.run(program, args, { cwd: directory, timeout });
  const failure = (line: CommandLine, result: ProgramResult): Refusal =>
    new Refusal(
      "host_failed",
      `"${line.join(" ")}" failed: ${complaintOf(result)}. Try it as the user that Garrison uses.`,
    );

  async function isRunning(): Promise<boolean> {
    const result = await call(commands.status);
    const running = commands.running(result);
    if (running === undefined) throw failure(commands.status, result);
    return running;
  }

  return {
    isRunning,
    logHint: commands.logHint,
    async check() {
      await isRunning();
    },
    async start() {
      // LinuxGSM may update the game before it starts it.
      const result = await call(commands.start, 30 * MINUTE);
      if (result.exitCode !== 0 && !(await isRunning())) throw failure(commands.start, result);
    },
    async stop({ timeoutMs, signal }) {
      const line = commands.stop(Math.ceil(timeoutMs / SECOND));
      const result = await call(line, timeoutMs + MINUTE);
      // A stop that was already under way makes this one fail, so what counts is how it ends.
      const patience = result.exitCode === 0 ? timeoutMs : Math.min(timeoutMs, 10 * SECOND);
      if (
        await waitFor(clock, async () => !(await isRunning()), { timeoutMs: patience, everyMs: 500, signal })
      ) {
        return "exited";
      }
      throw result.exitCode === 0
        ? new Refusal("host_failed", `The game is still running after "${line.join(" ")}".`)
        : failure(line, result);
    },
  };
}
