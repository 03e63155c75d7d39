import type { Clock } from "../../core/clock.ts";
import { complaintOf, type ProgramResult } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Supervisor } from "../host.ts";
import { checkScript, type Launch, type Machine } from "./machine.ts";
import { type ProcessInfo, withDescendants } from "./process-table.ts";
import { stopFamily } from "./stop-family.ts";

/** The session belongs to the game: it is made to start the game, and ended to stop it. */
export function tmuxSupervisor(session: string, launch: Launch, machine: Machine, clock: Clock): Supervisor {
  // Without the equals sign, tmux takes a name for the start of any session's name.
  const target = `=${session}:`;

  async function tmux(...args: string[]): Promise<ProgramResult> {
    const result = await machine.run("tmux", args, { cwd: launch.directory });
    if (result.exitCode === null)
      throw new Refusal("host_failed", `tmux could not be run: ${complaintOf(result)}.`);
    return result;
  }

  async function members(): Promise<ProcessInfo[]> {
    const panes = (await tmux("list-panes", "-s", "-t", target, "-F", "#{pane_pid}")).stdout
      .split("\n")
      .map(Number);
    const all = await machine.processes();
    return withDescendants(
      all.filter(({ pid }) => panes.includes(pid)),
      all,
    );
  }

  /** A prompt, which is all that is left after a game that was started by hand, is not the game. */
  async function isRunning(): Promise<boolean> {
    return (await members()).some(
      ({ argv }) => !/^-?(\S*\/)?(ba|da|a|z|k|fi)?sh$/.test(argv.join(" ").trim()),
    );
  }

  return {
    isRunning,
    logHint: `tmux attach -t ${session}`,
    async check() {
      await tmux("-V");
      await checkScript(launch, machine);
    },
    async start() {
      await checkScript(launch, machine);
      await tmux("kill-session", "-t", target);
      const result = await tmux(
        "new-session",
        "-d",
        "-s",
        session,
        "/bin/sh",
        "-c",
        `${launch.command}\nexit $?`,
      );
      if (result.exitCode !== 0)
        throw new Refusal("host_failed", `tmux could not start the game: ${complaintOf(result)}`);
    },
    async stop(request) {
      // tmux thaws a pane's whole process group as soon as the pane's first process is frozen.
      const panes = await members();
      const spared = panes
        .filter(({ parent }) => !panes.some(({ pid }) => pid === parent))
        .map(({ pid }) => pid);
      const outcome = await stopFamily(
        { members, rconPort: launch.rconPort, neverFreeze: spared },
        request,
        machine,
        clock,
      );
      await tmux("kill-session", "-t", target);
      return outcome;
    },
  };
}
