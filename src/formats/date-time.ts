import { DateTime } from "luxon";
import { Refusal } from "../core/refusal.ts";
import { parseClockTime } from "./duration.ts";
import { truncate } from "./text.ts";

type Day = readonly [year: number | undefined, month: number, day: number];

/** Each way in which the date can be read. With dots, the day comes first wherever they are used. */
function readingsOf(date: string): Day[] {
  const iso = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(date);
  if (iso) return [[Number(iso[1]), Number(iso[2]), Number(iso[3])]];
  const [, first, mark, second, typedYear] = /^(\d\d?)([-/.])(\d\d?)(?:\2(\d{4})?)?$/.exec(date) ?? [];
  if (!mark) return [];
  const [a, b, year] = [Number(first), Number(second), typedYear ? Number(typedYear) : undefined];
  return mark === "." || a === b
    ? [[year, b, a]]
    : [
        [year, b, a],
        [year, a, b],
      ];
}

/**
 * Reads a date and a 24-hour time into that wall-clock time, written as if it were UTC. A date with no year is the
 * next one from `today`. One that reads two ways is refused with both.
 */
export function parseWallTime(text: string, today: DateTime): number {
  const [, date = "", clock = ""] = /^(\S+?)[ T,]+(?:at )?(\d+:\d+)(?::00)?$/.exec(text.trim()) ?? [];
  const time = parseClockTime(clock);
  const now = today.setZone("utc", { keepLocalTime: true });
  const readings = (time ? readingsOf(date) : []).flatMap(([year, month, day]) => {
    const inYear = (chosen: number): DateTime =>
      DateTime.fromObject({ year: chosen, month, day, ...time }, { zone: "utc" });
    const found = year ? inYear(year) : inYear(inYear(now.year) > now ? now.year : now.year + 1);
    return found.isValid ? [found] : [];
  });
  const [only, other] = readings;
  if (only && !other) return only.toMillis();
  if (!only)
    throw new Refusal(
      "invalid_input",
      `"${truncate(text, 40)}" is not a date with a time. Write it as 2027-01-14 19:00.`,
    );
  const words = (format: string): string =>
    readings.map((each) => each.setLocale("en").toFormat(format)).join(" or ");
  throw new Refusal(
    "invalid_input",
    `Is ${date} ${words("d MMMM")}? Write it as ${words("yyyy-MM-dd HH:mm")}.`,
  );
}
