import type { Applicant } from "../applicants.ts";
import { dayOf } from "../days.ts";
import type { SoundEvent } from "../intake/event.ts";
import type { Promoted } from "../intake/promotion.ts";

/** Events of one applicant and one day whose promoted columns are the same. They are one row of the backlog. */
export interface Alike {
  readonly applicant: Applicant;
  readonly promoted: Promoted;
  firstAt: number;
  lastAt: number;
  events: number;
}

/** How many of a session's groups are tried for an event. Two groups may be the same, which only costs a row. */
const TRIED = 16;

/** Spelt out, since V8 cannot make a look-up by a changing name quick. */
function isSame(one: Promoted, other: Promoted): boolean {
  return (
    one.name === other.name &&
    one.install === other.install &&
    one.session === other.session &&
    one.mod_version === other.mod_version &&
    one.library_version === other.library_version &&
    one.game_version === other.game_version &&
    one.platform === other.platform &&
    one.language === other.language &&
    one.error === other.error &&
    one.error_type === other.error_type &&
    one.error_place === other.error_place
  );
}

export class Grouping {
  readonly groups: Alike[] = [];
  readonly #bySession = new Map<string | undefined, Alike[]>();

  /** Counts the event in its group, and returns that. */
  add({ applicant, promoted, at }: SoundEvent): Alike {
    const recent = this.#bySession.get(promoted.session) ?? [];
    let group = recent.findLast(
      (each) =>
        each.applicant === applicant && dayOf(each.firstAt) === dayOf(at) && isSame(each.promoted, promoted),
    );
    if (!group) {
      group = { applicant, promoted, firstAt: at, lastAt: at, events: 0 };
      this.groups.push(group);
      this.#bySession.set(promoted.session, [...recent.slice(1 - TRIED), group]);
    }
    group.firstAt = Math.min(group.firstAt, at);
    group.lastAt = Math.max(group.lastAt, at);
    group.events += 1;
    return group;
  }
}
