import { DateTime, IANAZone } from "luxon";
import { type ClockTime, parseClockTime } from "./duration.ts";

/** A weekday and a time that come round: every week, every other week, or in some weeks of the month. */
export interface WeekdayRule {
  /** 1 is Monday. */
  readonly weekday: number;
  readonly time: ClockTime;
  /** Which of that weekday in the month. Empty means all. */
  readonly weeks: readonly (number | "last")[];
  /** For every other week: one of its dates, as yyyy-MM-dd. */
  readonly from: string | undefined;
  readonly zone: string | undefined;
}

export const RULE_EXAMPLES =
  '"every thursday 19:00", "2nd and 4th friday 18:00", "last monday 9:00 UTC" or "every other thursday 19:00 from 2027-01-14"';

const DAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const ORDINALS = [/^(1st|first)$/, /^(2nd|second)$/, /^(3rd|third)$/, /^(4th|fourth)$/, /^(5th|fifth)$/];
const RULE = /^(.+?) ([a-z]+) (?:at )?(\d+:\d+)(?: (?!from )(\S+))?(?: from (\d{4}-\d\d-\d\d))?$/i;

function parseWeeks(words: string): (number | "last")[] | undefined {
  if (words === "every" || words === "every other") return [];
  const weeks = words
    .split(/ ?, ?(?:and )?| and /)
    .map((word) => (word === "last" ? word : ORDINALS.findIndex((ordinal) => ordinal.test(word)) + 1));
  return weeks.includes(0) ? undefined : weeks;
}

export function parseWeekdayRule(text: string): WeekdayRule | undefined {
  const [, often = "", day = "", clock = "", zone, from] = RULE.exec(text.trim().replace(/\s+/g, " ")) ?? [];
  const weekday = DAYS.findIndex((name) => [name, name.slice(0, 3)].includes(day.toLowerCase())) + 1;
  const [time, weeks] = [parseClockTime(clock), parseWeeks(often.toLowerCase())];
  if (!time || !weeks || weekday === 0 || (zone && !IANAZone.isValidZone(zone))) return undefined;
  if ((often.toLowerCase() === "every other") !== (from !== undefined)) return undefined;
  if (from && DateTime.fromISO(from, { zone: "utc" }).weekday !== weekday) return undefined;
  return { weekday, time, weeks, from, zone };
}
