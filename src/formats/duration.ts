import { DAY, HOUR, MINUTE, SECOND } from "../core/clock.ts";
import { english } from "../messages/words.ts";

const UNITS: ReadonlyArray<readonly [letter: string, ms: number]> = [
  ["w", 7 * DAY],
  ["d", DAY],
  ["h", HOUR],
  ["m", MINUTE],
  ["s", SECOND],
];
const PARTS = new RegExp(`^${UNITS.map(([letter]) => `(?:(\\d{1,9}) ?${letter} ?)?`).join("")}$`, "i");

export const DURATION_EXAMPLES = "90, 5m, 1h 2m 3s, 1d12h or 2w";

/** Milliseconds. A bare number is seconds, and units go from large to small. */
export function parseDuration(text: string): number | undefined {
  const typed = text.trim().replace(/\s+/g, " ");
  if (/^\d{1,9}$/.test(typed)) return Number(typed) * SECOND;
  const parts = typed === "" ? null : PARTS.exec(typed);
  if (!parts) return undefined;
  return UNITS.reduce((total, [, ms], index) => total + Number(parts[index + 1] ?? 0) * ms, 0);
}

const SHOWN_UNITS = [
  ["durationDays", DAY],
  ["durationHours", HOUR],
  ["durationMinutes", MINUTE],
  ["durationSeconds", SECOND],
] as const;

/** "1d 2h", which in Garrison's English is the form that `parseDuration` reads. Units past the first `precision` are dropped. */
export function formatDuration(ms: number, precision = 2, words = english): string {
  let rest = Math.round(Math.max(ms, 0) / SECOND) * SECOND;
  const parts: string[] = [];
  for (const [key, size] of SHOWN_UNITS) {
    const count = Math.floor(rest / size);
    rest -= count * size;
    if (count > 0 || parts.length > 0) parts.push(count > 0 ? words(key, { count }) : "");
  }
  return parts.slice(0, precision).filter(Boolean).join(" ") || words("durationSeconds", { count: 0 });
}

export interface ClockTime {
  readonly hour: number;
  readonly minute: number;
}

/** A 24-hour time such as `4:00` or `16:30`. */
export function parseClockTime(text: string): ClockTime | undefined {
  const match = /^(\d{1,2}):(\d{1,2})$/.exec(text.trim());
  const time = match && { hour: Number(match[1]), minute: Number(match[2]) };
  return time && time.hour < 24 && time.minute < 60 ? time : undefined;
}

export function formatClockTime({ hour, minute }: ClockTime): string {
  return `${String(hour).padStart(2, "0")}:${String(minute).padStart(2, "0")}`;
}
