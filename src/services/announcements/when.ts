import { DateTime } from "luxon";
import { DAY, later, MINUTE, SECOND } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { formatDuration, parseClockTime, parseDuration } from "../../formats/duration.ts";
import { truncate } from "../../formats/text.ts";
import { parseWeekdayRule } from "../../formats/weekday-rule.ts";
import {
  anyOf,
  cron,
  daily,
  instantOf,
  interval,
  once,
  type Recurrence,
} from "../../schedules/recurrence.ts";
import { recurrenceOf } from "../wipes/calendar-rules.ts";

/** A time that moves with a server's wipes or restarts. A negative offset is before them. */
export interface Relative {
  readonly anchor: "wipe" | "restart";
  readonly offsetMs: number;
}

/** `graceMs` is how late an occurrence may still be posted. */
export type Timing = { readonly graceMs: number } & ({ readonly recurrence: Recurrence } | Relative);

export const WHEN_EXAMPLES: readonly string[] = [
  ...["in 10m", "2027-01-14 19:00", "every 30m", "daily 18:00", "thursday 19:00"],
  ...["0 */2 * * *", "1h before wipe", "5m after restart"],
];

const LONGEST = 366 * DAY;
export const GRACE: number = 10 * MINUTE;
const RELATIVE = /^(?:(.+) (before|after)|at|on) (?:the )?(?:next |each |every )?(wipe|restart)$/;
const DATE = /^(\d{4}-\d\d-\d\d)(?:t| at | )(\d\d?)(:\d\d(?::\d\d(?:\.\d{1,3})?)?) ?(z|utc|[+-]\d\d:\d\d)?$/;
const CRON = /^(@[a-z]+|[\d*]\S*( \S+){4,5})$/;
const COMMA = / ?, ?| and /;

/** Something that comes round soon, or that says how long is left, goes stale sooner. */
function graceWithin(ms: number): number {
  return Math.min(Math.max(ms, MINUTE), GRACE);
}

function lengthOf(text: string): number {
  // A bare number would be seconds, which is seldom what "every 30" means.
  const ms = /[a-z]$/.test(text) ? parseDuration(text) : undefined;
  if (ms !== undefined && ms >= SECOND && ms <= LONGEST) return ms;
  throw new Refusal(
    "invalid_input",
    `"${truncate(text, 40)}" is not a length of time from 1s to ${formatDuration(LONGEST)}. Write it as 30m, 2h or 1d12h.`,
  );
}

function onDate(text: string, timezone: string): Recurrence | undefined {
  const [, date, hour = "", rest, offset] = DATE.exec(text) ?? [];
  if (!date) return undefined;
  const iso = `${date}T${hour.padStart(2, "0")}${rest}${offset?.replace(/z|utc/, "Z") ?? "Z"}`;
  const time = DateTime.fromISO(iso);
  if (!time.isValid) throw new Refusal("invalid_input", `There is no such date and time as "${text}".`);
  return once(offset ? time.toJSDate() : instantOf(time.toMillis(), timezone));
}

function atClockTimes(text: string, setAt: Date, timezone: string): Recurrence | undefined {
  const [, repeats, list = ""] = /^(daily |every day )?(?:at )?(.*)$/.exec(text) ?? [];
  const typed = list.split(COMMA);
  const times = typed.flatMap((each) => parseClockTime(each) ?? []);
  if (times.length < typed.length) return undefined;
  if (repeats) return daily(times, timezone);
  const next = times.length === 1 ? daily(times, timezone).next(setAt) : undefined;
  return next && once(next);
}

/** The wipe calendar's rules, and also `thursday 19:00` and `mon, thu 19:00`. */
function onWeekdays(text: string, timezone: string): Recurrence | undefined {
  const rule = parseWeekdayRule(text);
  if (rule) return recurrenceOf(rule, timezone);
  const [, days = "", time] = /^(?:every )?(\D+?) (?:at )?(\d.*)$/i.exec(text) ?? [];
  const typed = days.split(COMMA);
  const rules = typed.flatMap((day) => parseWeekdayRule(`every ${day} ${time}`) ?? []);
  return rules.length === typed.length ? anyOf(rules.map((each) => recurrenceOf(each, timezone))) : undefined;
}

/** The same text, instant and zone always give the same timing, so those three are all that is stored. */
export function parseWhen(typed: string, setAt: Date, timezone: string): Timing {
  const spaced = typed.trim().replace(/\s+/g, " ");
  const text = spaced.toLowerCase();
  const [, length, side, anchor] = RELATIVE.exec(text) ?? [];
  if (anchor === "wipe" || anchor === "restart") {
    const ms = length === undefined ? 0 : lengthOf(length);
    if (side === "before") return { anchor, offsetMs: -ms, graceMs: graceWithin(ms / 2) };
    return { anchor, offsetMs: ms, graceMs: GRACE };
  }
  const [, word, span = ""] = /^(in|every) (\d[^:]*)$/.exec(text) ?? [];
  if (word === "in") return { recurrence: once(later(setAt, lengthOf(span))), graceMs: GRACE };
  if (word) return { recurrence: interval(lengthOf(span), setAt), graceMs: graceWithin(lengthOf(span)) };
  const recurrence =
    onDate(text, timezone) ??
    atClockTimes(text, setAt, timezone) ??
    onWeekdays(spaced, timezone) ??
    (CRON.test(text) ? cron(spaced, timezone) : undefined);
  if (recurrence) return { recurrence, graceMs: GRACE };
  throw new Refusal(
    "invalid_input",
    `"${truncate(spaced, 60)}" is not a time. Write it like one of these: ${WHEN_EXAMPLES.join("; ")}.`,
  );
}
