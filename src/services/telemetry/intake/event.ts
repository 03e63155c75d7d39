import { DAY } from "../../../core/clock.ts";
import type { Applicant } from "../applicants.ts";
import { dayOf } from "../days.ts";
import { dig, eventSchema, firstFault } from "./contract.ts";
import { keyOf } from "./identity.ts";
import { labelOf, type Promoted, promote } from "./promotion.ts";

interface Kept {
  readonly applicant: Applicant;
  /** The same for every copy of an event. */
  readonly key: string;
  readonly receivedAt: number;
  readonly raw: string;
}

export interface SoundEvent extends Kept {
  /** The day that the event names. */
  readonly day: number;
  /** When it is taken to have happened. */
  readonly at: number;
  readonly promoted: Promoted;
}

export interface FaultyEvent extends Kept {
  readonly install: string | undefined;
  readonly reason: string;
}

const DATE_TIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i;

/** RFC 3339, in milliseconds. `Date.parse` alone takes 30 February, and not a leap second. */
export function parseTimestamp(text: string): number | undefined {
  if (!DATE_TIME.test(text)) return undefined;
  const day = Number(text.slice(8, 10));
  if (day > 28 && new Date(text.slice(0, 10)).getUTCDate() !== day) return undefined;
  const time = Date.parse(text.startsWith("60", 17) ? `${text.slice(0, 17)}59${text.slice(19)}` : text);
  return Number.isNaN(time) ? undefined : time;
}

/** A player's clock that is further behind than this is not believed. */
export function oldestBelieved({ retention }: Applicant, now: number): number {
  return now - Math.min(retention ?? Number.POSITIVE_INFINITY, 365 * DAY);
}

/** `value` is `raw`, parsed. */
export function judge(
  value: unknown,
  raw: string,
  applicant: Applicant,
  receivedAt: number,
): SoundEvent | FaultyEvent {
  const faulty = (reason: string): FaultyEvent => ({
    ...{ applicant, key: keyOf(value, raw), receivedAt, raw },
    install: labelOf(dig(value, "properties", "anonymous_install_id")),
    reason: labelOf(reason) ?? "",
  });
  const { data: event, error } = eventSchema.safeParse(value);
  if (error) return faulty(firstFault(error));
  if (event.applicantId.toLowerCase() !== applicant.id)
    return faulty(`applicantId names another applicant: ${event.applicantId}`);
  const time = parseTimestamp(event.timestampUtc);
  if (time === undefined) return faulty(`timestampUtc is not a date and time: ${event.timestampUtc}`);
  const at = time >= oldestBelieved(applicant, receivedAt) ? Math.min(time, receivedAt) : receivedAt;
  event.applicantId = applicant.id;
  const key = keyOf(event, raw, time);
  return { applicant, key, receivedAt, raw, day: dayOf(time), at, promoted: promote(event, applicant) };
}
