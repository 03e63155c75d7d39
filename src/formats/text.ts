import { closest, distance } from "fastest-levenshtein";
import { english } from "../messages/words.ts";

/** Cuts to `max` UTF-16 units, ellipsis included, without splitting a surrogate pair. */
export function truncate(text: string, max: number): string {
  if (text.length <= max) return text;
  if (max <= 0) return "";
  return `${text.slice(0, max - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/** One line of printable text: control characters and line separators become spaces. */
export function singleLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ").trim();
}

/** Postgres refuses NUL in text, and lone surrogates in JSON. */
export function storable(text: string): string {
  return text.replace(/[\0\p{Cs}]/gu, "\uFFFD");
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? noun : nouns}`;
}

/** "a, b, c and 7 more". */
export function listSome(items: readonly string[], most = 8, words = english): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? words("listMore", { items: shown, count: items.length - most }) : shown;
}

/** The candidate that `typed` is most likely a slip for, if any is close enough. */
export function nearest(typed: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0) return undefined;
  const wanted = typed.toLowerCase();
  const folded = candidates.map((candidate) => candidate.toLowerCase());
  const best = closest(wanted, folded);
  const near = distance(wanted, best) <= Math.max(2, Math.floor(wanted.length / 3));
  return near ? candidates[folded.indexOf(best)] : undefined;
}

/** A sentence that helps after a name was not recognised: the nearest one, or else the choices. */
export function suggest(typed: string, candidates: readonly string[], words = english): string {
  const match = nearest(typed, candidates);
  if (match !== undefined) return words("hintNearest", { name: match });
  return candidates.length === 0
    ? words("hintNoChoices")
    : words("hintChoices", { names: listSome(candidates, 12, words) });
}
