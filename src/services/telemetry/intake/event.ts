import { DAY } from "../../../core/clock.ts";
import type { Digest } from "../../../formats/json-skim/fingerprint.ts";
import type { Skimmed } from "../../../formats/json-skim/skimmer.ts";
import type { Applicant } from "../applicants.ts";
import { dayOf } from "../days.ts";
import { dig, eventSchema, firstFault } from "./contract.ts";
import { labelOf, type Promoted, promote } from "./promotion.ts";
import { parseTimestamp } from "./timestamp.ts";

interface Kept {
  readonly applicant: Applicant;
  /** The same for every copy of an event. */
  readonly key: string;
  readonly receivedAt: number;
  readonly raw: Buffer;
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

/** A player's clock that is further behind than this is not believed. */
export function oldestBelieved({ retention }: Applicant, now: number): number {
  return now - Math.min(retention ?? Number.POSITIVE_INFINITY, 365 * DAY);
}

const KEY = Buffer.alloc(16);

/** 32 hexadecimal digits. They begin with the event's own time, so that a large table is as quick to add to as a small one. */
function keyOf({ a, b, c }: Digest, time = 0): string {
  KEY.writeUIntBE(Math.max(0, time), 0, 6);
  KEY.writeInt32BE(a, 6);
  KEY.writeInt32BE(b, 10);
  KEY.writeInt16BE(c >> 16, 14);
  return KEY.toString("hex");
}

/** The event must have been skimmed with `interestOf`. */
export function judge(
  { value, raw, digest }: Skimmed,
  applicant: Applicant,
  receivedAt: number,
): SoundEvent | FaultyEvent {
  const faulty = (reason: string): FaultyEvent => ({
    ...{ applicant, key: keyOf(digest), receivedAt, raw },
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
  const key = keyOf(digest, time);
  return { applicant, key, receivedAt, raw, day: dayOf(time), at, promoted: promote(event, applicant) };
}
