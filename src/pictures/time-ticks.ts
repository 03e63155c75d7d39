import { DateTime } from "luxon";
import { DAY, HOUR, MINUTE } from "../core/clock.ts";
import type { TimeChart } from "./time-chart.ts";

export interface TimeTick {
  readonly at: number;
  readonly label: string;
}

/** More would not be legible on a phone. */
const MOST_TICKS = 7;
const SHORT_STEPS = [10 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR, 12 * HOUR];

/** Round times on the zone's own clocks, so that they stay round across a clock change. */
export function timeTicks({
  from,
  to,
  timezone,
  language,
}: Pick<TimeChart, "from" | "to" | "timezone" | "language">): TimeTick[] {
  const span = to - from;
  const short = SHORT_STEPS.find((step) => span / step <= MOST_TICKS);
  const days = Math.ceil(span / (span > 8 * DAY ? MOST_TICKS - 2 : MOST_TICKS) / DAY);
  const step = short ?? days * DAY;
  const midnight = DateTime.fromMillis(from, { zone: timezone, locale: language })
    .startOf("day")
    .setZone("utc", { keepLocalTime: true });
  const labels = new Map<number, string>();
  for (let offset = 0; offset <= span + 2 * DAY; offset += step) {
    const time = midnight.plus(offset).setZone(timezone, { keepLocalTime: true });
    const dayFormat = span > 8 * DAY ? "d LLL" : "ccc";
    const isDay = !short || (span > DAY && offset % DAY === 0);
    labels.set(time.toMillis(), time.toFormat(isDay ? dayFormat : "HH:mm"));
  }
  return [...labels].flatMap(([at, label]) => (at >= from && at <= to ? [{ at, label }] : []));
}
