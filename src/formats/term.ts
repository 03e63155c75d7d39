import { DAY, SECOND } from "../core/clock.ts";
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

/** A game counts in whole seconds, and what is read back from it must compare equal. */
function wholeSeconds(ms: number): number {
  return Math.round(ms / SECOND) * SECOND;
}

export function endAfter(start: Date, term: Term): Date | null {
  return term === "permanent" ? null : new Date(wholeSeconds(start.getTime() + term));
}

/** The reverse of `endAfter`. */
export function termBetween(start: Date, end: Date | null): Term {
  return end ? end.getTime() - wholeSeconds(start.getTime()) : "permanent";
}
