import { DAY, later } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import { DURATION_EXAMPLES, formatDuration, parseClockTime, parseDuration } from "../formats/duration.ts";
import { truncate } from "../formats/text.ts";
import { daily } from "./recurrence.ts";

/** A time that was asked for. A delay counts from the moment of confirming, and a clock time stays where it is. */
export type Moment = { readonly inMs: number } | { readonly at: number };

const LONGEST_DELAY = 7 * DAY;

/** Reads `90`, `5m`, `1h 2m 3s`, or a clock time such as `4:30`, which is the next one in the zone. */
export function parseMoment(text: string, now: Date, timezone: string): Moment {
  const time = parseClockTime(text);
  const at = time && daily([time], timezone).next(now);
  if (at) return { at: at.getTime() };
  const inMs = parseDuration(text);
  if (inMs === undefined) {
    throw new Refusal(
      "invalid_input",
      `"${truncate(text, 40)}" is not a time. Give a delay such as ${DURATION_EXAMPLES.replace(" or 2w", "")}, or a 24-hour clock time such as 4:30.`,
    );
  }
  if (inMs > LONGEST_DELAY)
    throw new Refusal("invalid_input", `The longest delay is ${formatDuration(LONGEST_DELAY)}.`);
  return { inMs };
}

export function instantOfMoment(moment: Moment, now: Date): Date {
  return "inMs" in moment ? later(now, moment.inMs) : new Date(Math.max(moment.at, now.getTime()));
}
