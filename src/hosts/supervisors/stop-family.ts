import { basename } from "node:path";
import { type Clock, SECOND, waitFor } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { StopRequest } from "../host.ts";
import type { Machine } from "./machine.ts";
import type { ProcessInfo } from "./process-table.ts";

/** The game, the script that started it, and whatever else that script started. */
export interface Family {
  members(): Promise<ProcessInfo[]>;
  readonly rconPort: number;
  readonly neverFreeze?: readonly number[];
}

const TERM_GRACE = 20 * SECOND;

export function isShell({ argv }: ProcessInfo): boolean {
  return /^(ba|da|a|z|k)?sh$/.test(basename(argv[0] ?? ""));
}

/**
 * Stops a game whose start script may loop. The shells are frozen first and killed last: frozen, they cannot start
 * the game again, and alive, they keep its terminal and its pipes open while it saves.
 */
export async function stopFamily(
  { members, rconPort, neverFreeze = [] }: Family,
  { quit, timeoutMs, signal }: StopRequest,
  machine: Machine,
  clock: Clock,
): Promise<"exited" | "forced"> {
  const frozen = (await members()).filter((member) => isShell(member) && !neverFreeze.includes(member.pid));
  await machine.signal(frozen, "SIGSTOP");
  const programs = (await members()).filter((member) => !isShell(member));
  const listener = await machine.listenerAmong(programs, rconPort);
  const game = listener ? [listener] : programs;
  const exited = async (): Promise<boolean> => !(await machine.anyAlive(game));
  const everyMs = machine.pollMs;

  if (!(await quit())) await machine.signal(game, "SIGTERM");
  const inTime = await waitFor(clock, exited, { timeoutMs, everyMs, signal });
  if (!inTime) {
    await machine.signal(game, "SIGTERM");
    await waitFor(clock, exited, { timeoutMs: Math.min(timeoutMs, TERM_GRACE), everyMs, signal });
  }

  const sweep = async (): Promise<boolean> => {
    const left = await members();
    await machine.signal(left, "SIGKILL");
    return left.length === 0;
  };
  // A shell that was known only as the game's parent is no member once the game has gone.
  await machine.signal(inTime ? frozen : [...game, ...frozen], "SIGKILL");
  if (await waitFor(clock, sweep, { timeoutMs: TERM_GRACE, everyMs, signal }))
    return inTime ? "exited" : "forced";
  throw new Refusal(
    "host_failed",
    "The game's process survives even SIGKILL. Its disk may have stopped answering.",
  );
}
