/** A line of text with gaps in it, such as `{player} called {tier}`. */
export interface LinePattern {
  readonly start: string;
  /** Each gap's name, and the fixed text that follows it. */
  readonly gaps: readonly { readonly name: string; readonly followedBy: string }[];
}

/** It must begin with fixed text, or any line could match, a player's chat included. */
export function parseLinePattern(text: string): LinePattern | undefined {
  const [start = "", ...rest] = text.split(/\{(\w+)\}/);
  const gaps = Array.from({ length: rest.length / 2 }, (_, index) => ({
    name: rest[2 * index] ?? "",
    followedBy: rest[2 * index + 1] ?? "",
  }));
  const adjoining = gaps.slice(0, -1).some(({ followedBy }) => followedBy === "");
  return start.trim() === "" || adjoining ? undefined : { start, gaps };
}

/** What fills the gaps, if the whole line fits. Each takes as little as it can, so a line is read in one pass. */
export function matchLine({ start, gaps }: LinePattern, line: string): Map<string, string> | undefined {
  if (!line.startsWith(start)) return undefined;
  const values = new Map<string, string>();
  let at = start.length;
  for (const [index, { name, followedBy }] of gaps.entries()) {
    const end =
      index === gaps.length - 1 ? line.length - followedBy.length : line.indexOf(followedBy, at + 1);
    if (end <= at || !line.startsWith(followedBy, end)) return undefined;
    values.set(name, line.slice(at, end));
    at = end + followedBy.length;
  }
  return at === line.length ? values : undefined;
}
