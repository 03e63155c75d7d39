import { Refusal } from "../../core/refusal.ts";
import { MARK, type Machine, outputFile } from "../supervisors/machine.ts";
import { livingParentIn, type ProcessInfo, socketsListeningOn } from "../supervisors/process-table.ts";
import type { Shell } from "./shell.ts";

/** Prints `<pid>/<file>:<value>` records. Of the environments, only Garrison's mark leaves the machine. */
const PROCESSES = `cd /proc || exit
grep -sazH '' [0-9]*/stat [0-9]*/cmdline
grep -sazH '^${MARK}=' [0-9]*/environ
find [0-9]*/cwd -maxdepth 0 -printf '%p:%l\\0' 2>/dev/null
true`;

const SOCKETS = `cat /proc/net/tcp /proc/net/tcp6 2>/dev/null
cd /proc && for pid; do find "$pid/fd" -lname 'socket:*' -printf "$pid %l\\n" 2>/dev/null; done
true`;

const SIGNAL = `signal=$1; shift
for pid; do
  kill -s "$signal" "$pid" 2>/dev/null || [ ! -d "/proc/$pid" ] ||
    { echo "process $pid belongs to another user. Log in as the game's user" >&2; exit 1; }
done`;

/** A daemon that the program leaves behind would hold the channel open, so its output goes through files. */
const PROGRAM = `cd "$1" && shift || exit 127
command -v "$1" >/dev/null || { echo "$1 was not found" >&2; exit 127; }
out=$(mktemp) && err=$(mktemp) || exit 127
"$@" >"$out" 2>"$err"; code=$?
cat "$out"; cat "$err" >&2; rm -f "$out" "$err"; (exit $code)`;
const NOT_RUN = 127;

const LAUNCH = `cd "$1" && log=$2 && id=$3 && shift 3 || exit
[ ! -e "$log" ] || mv -f "$log" "$log.1"
(umask 077 && : >>"$log") && command -v setsid >/dev/null || exit
${MARK}=$id setsid -f /bin/sh "$@" >>"$log" 2>&1`;

export function parseProcesses(records: string): ProcessInfo[] {
  const files = new Map<string, string[]>();
  for (const record of records.split("\0")) {
    const colon = record.indexOf(":");
    const [name, value] = [record.slice(0, colon), record.slice(colon + 1)];
    if (!files.get(name)?.push(value)) files.set(name, [value]);
  }
  return [...files].flatMap(([name, [stat]]) => {
    const pid = Number(/^(\d+)\/stat$/.exec(name)?.[1]);
    const parent = pid ? livingParentIn(stat) : undefined;
    if (parent === undefined) return [];
    const read = (file: string): string[] => files.get(`${pid}/${file}`) ?? [];
    return [
      { pid, parent, argv: read("cmdline"), cwd: read("cwd")[0] || undefined, environment: read("environ") },
    ];
  });
}

/** A Linux machine at the other end of a connection. */
export function sshMachine(shell: Shell): Machine {
  const pidsOf = (processes: readonly ProcessInfo[]): string[] => processes.map(({ pid }) => String(pid));
  return {
    pollMs: 200,
    ownPids: [],
    async run(program, args, { cwd, timeout }) {
      const result = await shell.run(PROGRAM, [cwd, program, ...args], { timeoutMs: timeout });
      return result.exitCode === NOT_RUN ? { ...result, exitCode: null } : result;
    },
    async processes() {
      const found = parseProcesses(await shell.output("Listing processes", PROCESSES, []));
      // The shell that lists them is one, so an empty list never means that the game is down.
      if (found.length > 0) return found;
      throw new Refusal(
        "host_failed",
        "The host's processes cannot be listed. It must be Linux, with GNU grep.",
      );
    },
    async anyAlive(processes) {
      const script = `cd /proc || exit; for pid; do grep -sazH '' "$pid/stat"; done; true`;
      return parseProcesses(await shell.output("Listing processes", script, pidsOf(processes))).length > 0;
    },
    async listenerAmong(candidates, port) {
      if (candidates.length === 0) return undefined;
      const output = await shell.output("Listing sockets", SOCKETS, pidsOf(candidates));
      const [sockets, open] = [socketsListeningOn(port, output), new Set(output.split("\n"))];
      return candidates.find(({ pid }) => sockets.some((socket) => open.has(`${pid} ${socket}`)));
    },
    async signal(processes, signal) {
      if (processes.length > 0)
        await shell.output("Stopping the game", SIGNAL, [signal.slice(3), ...pidsOf(processes)]);
    },
    realPath: async (path) =>
      (await shell.output("Resolving a path", 'realpath -mz -- "$1"', [path])).slice(0, -1),
    async access(path, to) {
      const script = 'if test "$1" "$2"; then echo granted; elif test -e "$2"; then echo denied; fi';
      const answer = (
        await shell.output("Testing a file", script, [to === "read" ? "-r" : "-x", path])
      ).trim();
      return answer === "granted" || answer === "denied" ? answer : "missing";
    },
    async launch(launch, args, id) {
      await shell.output("Starting the game", LAUNCH, [launch.directory, outputFile(launch), id, ...args]);
    },
  };
}
