/** Above each number of seconds, reminders fall on multiples of the step beside it. */
const STEPS: ReadonlyArray<readonly [above: number, step: number]> = [
  [400, 100],
  [150, 50],
  [70, 25],
  [20, 10],
  [10, 5],
];

export interface CountdownShape {
  /** Reminders begin when this many seconds are left. */
  readonly from: number;
  /** The owner's own points, in seconds and in any order. */
  readonly points: readonly number[] | undefined;
}

/** The next time left at which players are reminded, in seconds. 0 is the end. */
export function nextPoint(secondsLeft: number, { from, points }: CountdownShape): number {
  const latest = Math.max(0, Math.ceil(secondsLeft - 1));
  if (latest > from) return from;
  if (points) return Math.max(0, ...points.filter((point) => point <= latest));
  const step = STEPS.find(([above]) => latest > above)?.[1] ?? 1;
  return latest - (latest % step);
}
