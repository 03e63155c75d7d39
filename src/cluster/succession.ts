export interface Situation {
  readonly leader: string;
  /** The nodes that are running. */
  readonly present: readonly string[];
  /** The node of each local host. */
  readonly homes: readonly string[];
  /** The node of each local host that has an operation running or waiting. */
  readonly needed: readonly string[];
}

/** The node that should lead instead, if any. Only the leader acts, and only its own node can touch a local host. */
export function successorOf({ leader, present, homes, needed }: Situation): string | undefined {
  if (needed.includes(leader)) return undefined;
  const wanted = homes.includes(leader) ? needed : [...needed, ...homes];
  return wanted.find((node) => present.includes(node));
}
