import { posix, resolve } from "node:path";
import type { ProgramResult } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import type { ProcessInfo } from "./process-table.ts";

/** How a game is started by a command of the owner's. */
export interface Launch {
  /** The server's name in the config. */
  readonly name: string;
  readonly command: string;
  readonly directory: string;
  readonly rconPort: number;
}

/** The variable by which Garrison knows the processes that it has started. */
export const MARK = "GARRISON_SERVER";

/** What a supervisor needs of the machine that the game runs on, be it this one or another. */
export interface Machine {
  /** How often it is worth asking whether a process has ended. */
  readonly pollMs: number;
  /** Garrison's own processes, which are never part of a game. */
  readonly ownPids: readonly number[];
  run(
    program: string,
    args: readonly string[],
    options: { cwd: string; timeout?: number },
  ): Promise<ProgramResult>;
  processes(): Promise<ProcessInfo[]>;
  anyAlive(processes: readonly ProcessInfo[]): Promise<boolean>;
  /** Which of `candidates` listens on a TCP port. Only Linux says. */
  listenerAmong(candidates: readonly ProcessInfo[], port: number): Promise<ProcessInfo | undefined>;
  /** It is no fault if a process has ended already. */
  signal(processes: readonly ProcessInfo[], signal: "SIGSTOP" | "SIGTERM" | "SIGKILL"): Promise<void>;
  /** With its links resolved, or as it is if it does not exist. */
  realPath(path: string): Promise<string>;
  access(path: string, to: "read" | "run"): Promise<"granted" | "denied" | "missing">;
  /** Runs `/bin/sh` in a session of its own, with its output in the launch's file and with `MARK` set to `id`. */
  launch(launch: Launch, args: readonly string[], id: string): Promise<void>;
}

/** A path from `/` is spelled alike on every system, since it may be another machine's. */
export function pathIn(directory: string, path: string): string {
  return (directory.startsWith("/") ? posix.resolve : resolve)(directory, path);
}

export function outputFile({ directory, name }: Launch): string {
  return pathIn(directory, `garrison-${name}.log`);
}

/** The file that the command runs, if it begins with a path. */
export function scriptOf({ command, directory }: Launch): string | undefined {
  const [, quoted, bare] = /^(?:(?:ba)?sh\s+)?(?:["']([^"']+)["']|(\S+))/.exec(command) ?? [];
  const word = quoted ?? bare ?? "";
  return /[/\\]|\.(sh|bat|cmd)$/.test(word) && !/[=$~]/.test(word) ? pathIn(directory, word) : undefined;
}

export async function checkScript(launch: Launch, machine: Pick<Machine, "access">): Promise<void> {
  const script = scriptOf(launch);
  if (!script) return;
  const access = await machine.access(script, /^(ba)?sh\s/.test(launch.command) ? "read" : "run");
  if (access === "granted") return;
  const cure = access === "missing" ? "does not exist" : "may not be run. Mend it with chmod +x";
  throw new Refusal("host_failed", `The start script ${script} ${cure}.`);
}
