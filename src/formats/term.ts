import { DAY } from "../core/clock.ts";
import { formatDuration, parseDuration } from "./duration.ts";

/** How long a ban or a mute lasts: milliseconds, or for ever. */
export type Term = number | "permanent";

const LONGEST = 36_500 * DAY;

export const TERM_RULE = 'must be "permanent" or a duration such as 30m, 12h, 1d12h or 2w, of up to 36500d';

export function parseTerm(text: string): Term | undefined {
  if (/^\s*(perm|permanent|forever)\s*$/i.test(text)) return "permanent";
  const ms = parseDuration(text);
  return ms !== undefined && ms > 0 && ms <= LONGEST ? ms : undefined;
}

export function formatTerm(term: Term): string {
  return term === "permanent" ? term : formatDuration(term, 4);
}
