import { DateTime } from "luxon";
import type { WipeKind } from "../../config/maintenance/wipes.ts";
import { DAY, HOUR } from "../../core/clock.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { WeekdayRule } from "../../formats/weekday-rule.ts";
import { anyOf, cron, type Recurrence } from "../../schedules/recurrence.ts";

export interface WipeRule {
  readonly recurrence: Recurrence;
  readonly kind: WipeKind;
  /** The monthly wipe, which waits for the new build. */
  readonly forced: boolean;
}

export interface Occurrence {
  readonly at: Date;
  readonly kind: WipeKind;
  readonly forced: boolean;
  /** Empty for a one-off date. */
  readonly rule: string;
}

/** One wipe in the calendar, with the occurrences that merged into it. */
export interface PlannedWipe {
  readonly at: Date;
  readonly kind: WipeKind;
  readonly forced: boolean;
  readonly parts: readonly Occurrence[];
}

export const MERGE_WITHIN: number = 12 * HOUR;

/**
 * How long after its time a wipe is still due. Players soon build on the old map in the belief that it stays. But a
 * framework has trailed the monthly build by hours, and the old build cannot be joined meanwhile.
 */
export function lateLimitOf({ forced }: { readonly forced: boolean }): number {
  return forced ? 3 * DAY : 6 * HOUR;
}

export function recurrenceOf(
  { weekday, time, weeks, from, zone }: WeekdayRule,
  timezone: string,
): Recurrence {
  const where = zone ?? timezone;
  const on = (suffix: string): Recurrence =>
    cron(`${time.minute} ${time.hour} * * ${weekday % 7}${suffix}`, where);
  if (weeks.length > 0) return anyOf(weeks.map((week) => on(week === "last" ? "L" : `#${week}`)));
  const weekly = on("");
  if (!from) return weekly;
  const first = DateTime.fromISO(from, { zone: where });
  const isOn = (at: Date): boolean => Math.round(DateTime.fromJSDate(at).diff(first).as("weeks")) % 2 === 0;
  return {
    rule: `${weekly.rule} every other week from ${from}`,
    next(after) {
      const at = weekly.next(new Date(Math.max(after.getTime(), first.toMillis() - 1)));
      return at && !isOn(at) ? weekly.next(at) : at;
    },
  };
}

export function rulesOf({ config, timezone }: GameServer): WipeRule[] {
  if (config.game !== "rust") return [];
  const { calendar, forceWipe, forceWipeAt } = config.wipes;
  const rules = calendar.map(({ when, kind }) => ({
    recurrence: recurrenceOf(when, timezone),
    kind,
    forced: false,
  }));
  if (!forceWipe) return rules;
  return [...rules, { recurrence: recurrenceOf(forceWipeAt, timezone), kind: forceWipe, forced: true }];
}

/** What a stored occurrence knows its rule by. */
export function nameOf({ recurrence, kind, forced }: WipeRule): string {
  return forced ? `monthly ${recurrence.rule}` : `${kind} ${recurrence.rule}`;
}

export function occurrencesOf(rule: WipeRule, after: Date, count: number): Occurrence[] {
  const at = count > 0 ? rule.recurrence.next(after) : undefined;
  if (!at) return [];
  return [
    { at, kind: rule.kind, forced: rule.forced, rule: nameOf(rule) },
    ...occurrencesOf(rule, at, count - 1),
  ];
}

/** The merged wipe has the larger kind. It is at the monthly wipe's time if that is part of it, else at the first. */
export function merge(occurrences: readonly Occurrence[]): PlannedWipe[] {
  const groups: Occurrence[][] = [];
  let lastAt = Number.NEGATIVE_INFINITY;
  for (const occurrence of occurrences.toSorted((a, b) => a.at.getTime() - b.at.getTime())) {
    if (occurrence.at.getTime() - lastAt >= MERGE_WITHIN) groups.push([]);
    groups.at(-1)?.push(occurrence);
    lastAt = occurrence.at.getTime();
  }
  return groups.flatMap((parts) => unite(parts) ?? []);
}

function unite(parts: readonly Occurrence[]): PlannedWipe | undefined {
  const leader = parts.find(({ forced }) => forced) ?? parts[0];
  const kind = parts.some((part) => part.kind === "full") ? "full" : "map";
  return leader && { at: leader.at, forced: leader.forced, kind, parts };
}

/**
 * What of the calendar a monthly update stands for. It comes early or late, so it meets other wipes than those that
 * merged with its hour. On a guess alone there is nothing, unless the monthly wipe is near.
 */
export function dueWithUpdate(
  coming: readonly PlannedWipe[],
  now: Date,
  monthly: "certain" | "likely",
): PlannedWipe | undefined {
  const reach = monthly === "certain" ? 7 * DAY : DAY;
  const near = coming.filter(
    ({ forced, at }) => at.getTime() - now.getTime() <= (forced ? reach : MERGE_WITHIN),
  );
  const wipe = unite(near.flatMap(({ parts }) => parts));
  return wipe?.forced || monthly === "certain" ? wipe : undefined;
}
