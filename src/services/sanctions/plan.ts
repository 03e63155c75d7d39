import { MINUTE } from "../../core/clock.ts";
import type { sanctionMarks } from "../../db/schema/cases.ts";
import type { Ban } from "../../games/game.ts";
import { endOf } from "../cases/case.ts";

/** The ban or mute that a server should hold for a player. */
export interface Wanted extends Ban {
  /** The newest of the cases in force, which need not be the longest. */
  readonly caseId: number;
}

export type Mark = Omit<typeof sanctionMarks.$inferSelect, "server" | "kind">;

/** Three views of one server, each by player id. */
export interface Views {
  readonly wanted: ReadonlyMap<string, Wanted>;
  /** What it held when Garrison last looked. */
  readonly marks: ReadonlyMap<string, Mark>;
  /** What it holds now. */
  readonly listed: ReadonlyMap<string, Ban>;
}

export interface GameChanges {
  readonly banned: readonly Ban[];
  /** The marks of bans that were removed or replaced. */
  readonly unbanned: readonly Mark[];
}

export interface Steps {
  readonly impose: readonly Wanted[];
  readonly lift: readonly string[];
  /** Nothing needs sending for these, but their marks are out of date. */
  readonly settle: readonly string[];
}

/** The game drops a ban by its own clock, which may be ahead of Garrison's. */
const CLOCK_SLACK = 5 * MINUTE;
const FEWEST_LOST = 10;

type Ending = { readonly until?: Date | null | undefined } | undefined;

/** Whether both are missing, or both are there and end together. */
export function sameEnd(one: Ending, other: Ending): boolean {
  return (one && endOf(one)) === (other && endOf(other));
}

/** What was done in the game since Garrison last looked. A change of Garrison's own that was cut off is not. */
export function changesInGame({ wanted, marks, listed }: Views, now: Date): GameChanges {
  const banned: Ban[] = [];
  const unbanned: Mark[] = [];
  for (const id of new Set([...listed.keys(), ...marks.keys()])) {
    const [have, mark] = [listed.get(id), marks.get(id)];
    const seen = mark?.held ? mark : undefined;
    if (mark?.sending || sameEnd(have, seen) || sameEnd(have, wanted.get(id))) continue;
    if (have && endOf(have) > now.getTime()) banned.push(have);
    // A ban that has been made longer meanwhile must not be lifted because its old end has come.
    const slack = sameEnd(seen, wanted.get(id)) ? 0 : CLOCK_SLACK;
    if (seen && endOf(seen) > now.getTime() + slack) unbanned.push(seen);
  }
  return { banned, unbanned };
}

/** Most of a list gone at once is a lost bans.cfg, and nobody's decision. Bans on their way are not yet part of it. */
export function looksLost({ unbanned }: GameChanges, { marks }: Views): boolean {
  const known = [...marks.values()].filter(({ held, sending }) => held && !sending);
  return unbanned.length >= FEWEST_LOST && unbanned.length > known.length / 2;
}

export function markOf(playerId: string, have: Ban | undefined, want: Wanted | undefined): Mark {
  return {
    ...{ playerId, held: have !== undefined, until: have?.until ?? null },
    ...{ reason: want?.reason ?? "", caseId: want?.caseId ?? 0, sending: false, failure: null },
  };
}

/** What brings a server to what is wanted. With `copy` off, a ban that it does not hold is not given to it. */
export function stepsFor({ wanted, marks, listed }: Views, copy = true): Steps {
  const steps = { impose: [] as Wanted[], lift: [] as string[], settle: [] as string[] };
  for (const id of new Set([...wanted.keys(), ...listed.keys(), ...marks.keys()])) {
    const [have, mark] = [listed.get(id), marks.get(id)];
    const want = copy || have ? wanted.get(id) : undefined;
    const reworded = mark?.held && mark.reason !== want?.reason;
    if (want && (!sameEnd(have, want) || reworded)) steps.impose.push(want);
    else if (!want && have) steps.lift.push(id);
    else if (want ? !isSettled(mark, want) : mark) steps.settle.push(id);
  }
  return steps;
}

function isSettled(mark: Mark | undefined, want: Wanted): boolean {
  if (!mark?.held || mark.sending || mark.failure !== null) return false;
  return sameEnd(mark, want) && mark.caseId === want.caseId;
}
