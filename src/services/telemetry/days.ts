import { DAY } from "../../core/clock.ts";

/** Telemetry counts days from 1970, in UTC. */
export function dayOf(instant: Date | number): number {
  return Math.floor(Number(instant) / DAY);
}

export function startOf(day: number): Date {
  return new Date(day * DAY);
}

/** The first day of a period that ends today. */
export function firstOfLast(days: number, now: Date): number {
  return dayOf(now) - days + 1;
}
