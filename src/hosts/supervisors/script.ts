import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { Clock } from "../../core/clock.ts";
import type { Supervisor } from "../host.ts";
import { checkScript, type Launch, MARK, type Machine, outputFile, pathIn, scriptOf } from "./machine.ts";
import { type ProcessInfo, withDescendants } from "./process-table.ts";
import { isShell, stopFamily } from "./stop-family.ts";

/** One of these may hold other people's sessions, whoever started it. */
function isMultiplexer({ argv }: ProcessInfo): boolean {
  return /^(tmux|screen)/i.test(basename(argv[0] ?? ""));
}

/** The file that a shell is running. An interactive shell has none. */
function fileRunBy(shell: ProcessInfo): string | undefined {
  const file = isShell(shell) ? shell.argv.slice(1).find((word) => !word.startsWith("-")) : undefined;
  return file ? pathIn(shell.cwd ?? "/", file) : undefined;
}

/**
 * Garrison as the supervisor. It keeps no process id, which could go stale: what it starts carries a mark, and a
 * game that someone else started is known by its script or by its RCON port.
 */
export function superviseScript(launch: Launch, machine: Machine, clock: Clock): Supervisor {
  const id = createHash("sha256").update(`${launch.directory}\0${launch.name}`).digest("hex").slice(0, 16);
  const mark = `${MARK}=${id}`;
  // One script may start several servers, told apart by its arguments. Then only the port says which is which.
  const takesNoArguments = /^((ba)?sh\s+)?("[^"]+"|'[^']+'|\S+)$/.test(launch.command);

  async function members(): Promise<ProcessInfo[]> {
    const [all, directory] = await Promise.all([machine.processes(), machine.realPath(launch.directory)]);
    const scripts = [scriptOf(launch), scriptOf({ ...launch, directory })].filter(
      (path) => path !== undefined,
    );
    const shared = new Set(withDescendants(all.filter(isMultiplexer), all));
    const marked = all.filter(
      (found) => !shared.has(found) && [...found.argv, ...found.environment].includes(mark),
    );

    const inFolder = all.filter(({ cwd }) => `${cwd}/`.startsWith(`${directory}/`));
    const listener = await machine.listenerAmong(inFolder, launch.rconPort);
    const startedByHand = all.filter((found) => scripts.includes(fileRunBy(found) ?? "") && takesNoArguments);
    const roots = [
      ...marked,
      ...startedByHand,
      ...(listener ? [listener, ...scriptsAbove(listener, inFolder)] : []),
    ];
    return withDescendants(roots, all).filter(({ pid }) => !machine.ownPids.includes(pid));
  }

  return {
    logHint: outputFile(launch),
    check: () => checkScript(launch, machine),
    isRunning: async () => (await members()).length > 0,
    async start() {
      await checkScript(launch, machine);
      // The second line keeps the shell from handing its process over, and with it the mark in its arguments.
      await machine.launch(launch, ["-c", `${launch.command}\nexit $?`, mark], id);
    },
    stop: (request) => stopFamily({ members, rconPort: launch.rconPort }, request, machine, clock),
  };
}

/** The chain of shell scripts that led to the game, any of which could be a loop. */
function scriptsAbove(child: ProcessInfo, candidates: readonly ProcessInfo[]): ProcessInfo[] {
  const parent = candidates.find(({ pid }) => pid === child.parent);
  if (!parent || !fileRunBy(parent)) return [];
  // A script that runs the same program twice is running another server too.
  const others = candidates.filter(
    (found) => found.parent === parent.pid && found !== child && found.argv[0] === child.argv[0],
  );
  return others.length > 0 ? [] : [parent, ...scriptsAbove(parent, candidates)];
}
