import { readFileSync, readlinkSync } from "node:fs";
import { readdir, readFile, readlink } from "node:fs/promises";
import { codeOf } from "../../core/errors.ts";
import { runProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { livingParentIn, type ProcessInfo, socketsListeningOn } from "../supervisors/process-table.ts";

const nothing = (): undefined => undefined;

/** A process can exit between any two reads. `/proc` is in memory, where waiting costs ten times the read itself. */
function peek(pid: number, file: "stat" | "cmdline" | "environ" | "cwd"): string | undefined {
  try {
    const path = `/proc/${pid}/${file}`;
    return file === "cwd" ? readlinkSync(path) : readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

function readProcess(pid: number): ProcessInfo | undefined {
  const parent = livingParentIn(peek(pid, "stat"));
  if (parent === undefined) return undefined;
  const commandLine = peek(pid, "cmdline");
  // The kernel's own threads have no command line, and nothing else to read.
  if (!commandLine) return { pid, parent, argv: [], cwd: undefined, environment: [] };
  const environment = peek(pid, "environ")?.split("\0") ?? [];
  return { pid, parent, argv: commandLine.split("\0"), cwd: peek(pid, "cwd"), environment };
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
  return pids.map(readProcess).filter((found) => found !== undefined);
}

export async function isAlive(pid: number): Promise<boolean> {
  if (process.platform === "linux") return livingParentIn(peek(pid, "stat")) !== undefined;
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
