import { DateTime, IANAZone } from "luxon";
import { createTask, validateDetailed } from "node-cron";
import { DAY, later, MINUTE, SECOND } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import type { ClockTime } from "../formats/duration.ts";
import { truncate } from "../formats/text.ts";

/** When something happens. */
export interface Recurrence {
  /** Says the rule in full. Two recurrences with the same text are the same. */
  readonly rule: string;
  /** The first occurrence strictly after an instant, if there is one. */
  next(after: Date): Date | undefined;
}

/** 29 February can be eight years off. */
const FURTHEST_DAYS = 8 * 366;

/**
 * The instant at which a zone's clocks show `wall`, a local time written as if it were UTC. A time that the clocks
 * show twice is the first of the two, and one that they skip is the instant at which they jump.
 */
export function instantOf(wall: number, timezone: string): Date {
  const zone = IANAZone.create(timezone);
  const shown = (instant: number): number => instant + zone.offset(instant) * MINUTE;
  const candidates = [wall - DAY, wall + DAY].map((near) => wall - zone.offset(near) * MINUTE);
  let [early, late] = [Math.min(...candidates), Math.max(...candidates)];
  if (early === late || shown(early) === wall) return new Date(early);
  while (late - early > SECOND) {
    const middle = early + Math.floor((late - early) / (2 * SECOND)) * SECOND;
    if (shown(middle) >= wall) late = middle;
    else early = middle;
  }
  return new Date(late);
}

/**
 * A cron expression in a zone. node-cron reads it and picks the days. Its own timer is not used, because that
 * drops a run in the hour that the clocks skip and remembers nothing across a restart.
 */
export function cron(expression: string, timezone: string): Recurrence {
  // node-cron writes a range out before it checks it, and a long one would take the process down.
  const { fields, errors } = /\d{3}/.test(expression)
    ? { fields: undefined, errors: [{ message: "no number in it may be above 59" }] }
    : validateDetailed(expression);
  if (!fields) {
    throw new Refusal(
      "invalid_input",
      `"${truncate(expression, 60)}" is not a cron expression: ${errors[0]?.message ?? "check its fields"}.`,
    );
  }
  const times = distinct(fields.hour)
    .flatMap((hour) =>
      distinct(fields.minute).flatMap((minute) =>
        distinct(fields.second).map((second) => ((hour * 60 + minute) * 60 + second) * SECOND),
      ),
    )
    .sort((a, b) => a - b);
  const dayFields = expression.trim().split(/\s+/).slice(-3).join(" ");
  const isDay = dayMatcher(dayFields.startsWith("@") ? expression : `0 0 ${dayFields}`, fields.dayOfWeek);
  return {
    rule: `${expression} ${timezone}`,
    next(after) {
      const wall = DateTime.fromJSDate(after, { zone: timezone })
        .setZone("utc", { keepLocalTime: true })
        .toMillis();
      const today = Math.floor(wall / DAY) * DAY;
      for (let day = today; day < today + FURTHEST_DAYS * DAY; day += DAY) {
        for (const time of isDay(day) ? times : []) {
          const instant = day + time > wall ? instantOf(day + time, timezone) : after;
          if (instant > after) return instant;
        }
      }
      return undefined;
    },
  };
}

function distinct(values: readonly number[]): number[] {
  return [...new Set(values)];
}

function dayMatcher(atMidnight: string, weekdays: readonly (number | string)[]): (day: number) => boolean {
  // Most rules name plain weekdays at most, and a task is slow to make and to ask.
  if (atMidnight.startsWith("0 0 * * ") && weekdays.every((weekday) => typeof weekday === "number"))
    return (day) => weekdays.includes(new Date(day).getUTCDay());
  const task = createTask(atMidnight, () => undefined, { timezone: "UTC" });
  // Destroying it takes it out of node-cron's registry. It still matches dates.
  void task.destroy();
  return (day) => task.match(new Date(day));
}

/** Whichever of several comes first. Occurrences that coincide count once. */
export function anyOf(recurrences: readonly Recurrence[]): Recurrence {
  return {
    rule: recurrences
      .map(({ rule }) => rule)
      .sort()
      .join("; "),
    next: (after) =>
      recurrences
        .flatMap((recurrence) => recurrence.next(after) ?? [])
        .sort((a, b) => a.getTime() - b.getTime())[0],
  };
}

export function daily(times: readonly ClockTime[], timezone: string): Recurrence {
  return anyOf(times.map(({ hour, minute }) => cron(`${minute} ${hour} * * *`, timezone)));
}

export function once(instant: Date): Recurrence {
  return { rule: `at ${instant.toISOString()}`, next: (after) => (instant > after ? instant : undefined) };
}

/** Counts real time from `start`, so a change of the clocks neither stretches nor shortens a gap. */
export function interval(everyMs: number, start: Date): Recurrence {
  return {
    rule: `every ${everyMs} ms from ${start.toISOString()}`,
    next(after) {
      const passed = Math.max(0, Math.floor((after.getTime() - start.getTime()) / everyMs));
      return later(start, (passed + 1) * everyMs);
    },
  };
}

/** The next few occurrences, or as many as there are. */
export function upcoming(recurrence: Recurrence, after: Date, count: number): Date[] {
  const next = count > 0 ? recurrence.next(after) : undefined;
  return next ? [next, ...upcoming(recurrence, next, count - 1)] : [];
}
