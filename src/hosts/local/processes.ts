import { readdir, readFile, readlink } from "node:fs/promises";
import { codeOf } from "../../core/errors.ts";
import { runProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly argv: readonly string[];
  /** Known on Linux, for the processes that Garrison's user may inspect. */
  readonly cwd: string | undefined;
  readonly environment: readonly string[];
}

const nothing = (): undefined => undefined;

/** A process can exit between any two reads. A zombie has exited already. */
async function readProcess(pid: number): Promise<ProcessInfo | undefined> {
  const [stat, commandLine, environment, cwd] = await Promise.all([
    ...["stat", "cmdline", "environ"].map((file) => readFile(`/proc/${pid}/${file}`, "utf8").catch(nothing)),
    readlink(`/proc/${pid}/cwd`).catch(nothing),
  ]);
  const [state, parent] = stat?.slice(stat.lastIndexOf(")") + 2).split(" ") ?? [];
  if (state === undefined || state === "Z") return undefined;
  return {
    pid,
    parent: Number(parent),
    argv: commandLine?.split("\0") ?? [],
    cwd,
    environment: environment?.split("\0") ?? [],
  };
}

async function listWithPs(): Promise<ProcessInfo[]> {
  const { stdout } = await runProgram("ps", ["-axww", "-o", "pid=,ppid=,stat=,args="]);
  return stdout.split("\n").flatMap((row) => {
    const [pid, parent, state, ...argv] = row.trim().split(/\s+/);
    if (!state || state.startsWith("Z")) return [];
    return [{ pid: Number(pid), parent: Number(parent), argv, cwd: undefined, environment: [] }];
  });
}

export async function listProcesses(): Promise<ProcessInfo[]> {
  if (process.platform !== "linux") return listWithPs();
  const pids = (await readdir("/proc")).map(Number).filter(Number.isInteger);
  return (await Promise.all(pids.map(readProcess))).filter((found) => found !== undefined);
}

export async function isAlive(pid: number): Promise<boolean> {
  if (process.platform === "linux") return (await readProcess(pid)) !== undefined;
  return (await listWithPs()).some((found) => found.pid === pid);
}

/** Which of `candidates` listens on a TCP port. Only Linux says. */
export async function listenerAmong(
  candidates: readonly ProcessInfo[],
  port: number,
): Promise<ProcessInfo | undefined> {
  if (candidates.length === 0) return undefined;
  const tables = await Promise.all(
    ["tcp", "tcp6"].map((name) => readFile(`/proc/net/${name}`, "utf8").catch(nothing)),
  );
  const sockets = tables
    .flatMap((table) => table?.split("\n") ?? [])
    .map((row) => row.trim().split(/\s+/))
    .filter(([, local = "", , state]) => state === "0A" && Number.parseInt(local.slice(-4), 16) === port)
    .map((columns) => `socket:[${columns[9]}]`);
  for (const candidate of sockets.length > 0 ? candidates : []) {
    const folder = `/proc/${candidate.pid}/fd`;
    const open = await Promise.all(
      ((await readdir(folder).catch(nothing)) ?? []).map((fd) => readlink(`${folder}/${fd}`).catch(nothing)),
    );
    if (sockets.some((socket) => open.includes(socket))) return candidate;
  }
  return undefined;
}

export function withDescendants(roots: readonly ProcessInfo[], all: readonly ProcessInfo[]): ProcessInfo[] {
  const family = new Set(roots);
  for (const member of family) for (const other of all) if (other.parent === member.pid) family.add(other);
  return [...family];
}

export function sendSignal(processes: readonly ProcessInfo[], signal: NodeJS.Signals): void {
  for (const { pid } of processes) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (codeOf(error) === "ESRCH") continue;
      throw new Refusal(
        "host_failed",
        `Process ${pid} belongs to another user. Run Garrison as the game's user.`,
      );
    }
  }
}
