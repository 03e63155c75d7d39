import { readdir, readFile, readlink } from "node:fs/promises";
import { codeOf } from "../../core/errors.ts";
import { runProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { livingParentIn, type ProcessInfo, socketsListeningOn } from "../supervisors/process-table.ts";

const nothing = (): undefined => undefined;

/** A process can exit between any two reads. */
async function readProcess(pid: number): Promise<ProcessInfo | undefined> {
  const [stat, commandLine, environment, cwd] = await Promise.all([
    ...["stat", "cmdline", "environ"].map((file) => readFile(`/proc/${pid}/${file}`, "utf8").catch(nothing)),
    readlink(`/proc/${pid}/cwd`).catch(nothing),
  ]);
  const parent = livingParentIn(stat);
  if (parent === undefined) return undefined;
  return {
    pid,
    parent,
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

export async function listenerAmong(
  candidates: readonly ProcessInfo[],
  port: number,
): Promise<ProcessInfo | undefined> {
  if (candidates.length === 0) return undefined;
  const tables = await Promise.all(
    ["tcp", "tcp6"].map((name) => readFile(`/proc/net/${name}`, "utf8").catch(nothing)),
  );
  const sockets = socketsListeningOn(port, tables.join("\n"));
  for (const candidate of sockets.length > 0 ? candidates : []) {
    const folder = `/proc/${candidate.pid}/fd`;
    const open = await Promise.all(
      ((await readdir(folder).catch(nothing)) ?? []).map((fd) => readlink(`${folder}/${fd}`).catch(nothing)),
    );
    if (sockets.some((socket) => open.includes(socket))) return candidate;
  }
  return undefined;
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
