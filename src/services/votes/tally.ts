import type { VoteTopic } from "../../config/world/votes.ts";

export interface Tally {
  readonly votes: number;
  readonly needed: number;
}

/** A vote counts only while its voter is eligible, so that leaving can neither keep a vote nor block one. */
export function tally(
  { percent, minVotes }: Pick<VoteTopic, "percent" | "minVotes">,
  eligible: ReadonlySet<string>,
  voters: readonly string[],
): Tally {
  return {
    votes: voters.filter((id) => eligible.has(id)).length,
    needed: Math.max(minVotes, Math.ceil((eligible.size * percent) / 100)),
  };
}
