import { SECOND } from "../../../core/clock.ts";

const DATE_TIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):\d\d:(?:[0-5]\d|60)(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i;
const SECONDS_AT = 17;

/** A batch's events are mostly of one minute, and `Date.parse` is slow. */
let last = { minute: "", zone: "", start: Number.NaN };

/** `Date.parse` alone takes 30 February. */
function startOf(minute: string, zone: string): number {
  const isDay = new Date(minute.slice(0, 10)).getUTCDate() === Number(minute.slice(8, 10));
  return isDay ? Date.parse(`${minute}00${zone}`) : Number.NaN;
}

/** RFC 3339, in milliseconds. A leap second counts as the one before it. */
export function parseTimestamp(text: string): number | undefined {
  if (!DATE_TIME.test(text)) return undefined;
  const zoneAt = text.length - (text.at(-3) === ":" ? 6 : 1);
  const [minute, zone] = [text.slice(0, SECONDS_AT), text.slice(zoneAt)];
  if (minute !== last.minute || zone !== last.zone) last = { minute, zone, start: startOf(minute, zone) };
  const digit = (at: number): number => (at < zoneAt ? text.charCodeAt(at) - 0x30 : 0);
  const seconds = Math.min(59, 10 * digit(SECONDS_AT) + digit(SECONDS_AT + 1));
  const time = last.start + seconds * SECOND + 100 * digit(20) + 10 * digit(21) + digit(22);
  return Number.isNaN(time) ? undefined : time;
}
