export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly argv: readonly string[];
  /** Known on Linux, for the processes that Garrison's user may inspect. */
  readonly cwd: string | undefined;
  readonly environment: readonly string[];
}

/** The parent that Linux's `/proc/<pid>/stat` names. Undefined for a zombie, which has exited already. */
export function livingParentIn(stat: string | undefined): number | undefined {
  const [state, parent] = stat?.slice(stat.lastIndexOf(")") + 2).split(" ") ?? [];
  return !state || state === "Z" ? undefined : Number(parent);
}

/** The sockets in Linux's `/proc/net/tcp` that listen on a port, as a process's open files name them. */
export function socketsListeningOn(port: number, table: string): string[] {
  return table
    .split("\n")
    .map((row) => row.trim().split(/\s+/))
    .filter(([, local = "", , state]) => state === "0A" && Number.parseInt(local.slice(-4), 16) === port)
    .map((columns) => `socket:[${columns[9]}]`);
}

export function withDescendants(roots: readonly ProcessInfo[], all: readonly ProcessInfo[]): ProcessInfo[] {
  const family = new Set(roots);
  for (const member of family) for (const other of all) if (other.parent === member.pid) family.add(other);
  return [...family];
}
