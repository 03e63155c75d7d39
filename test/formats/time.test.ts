import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatDuration, parseDuration } from "../../src/formats/duration.ts";
import { sfmt } from "../../src/formats/sfmt.ts";
import { renderTemplate } from "../../src/formats/template.ts";
import { endAfter, termBetween } from "../../src/formats/term.ts";
import { nextPoint } from "../../src/orchestrator/countdown-points.ts";
import { parseMoment } from "../../src/schedules/moment.ts";

describe("a restart's time", () => {
  const now = new Date("2026-07-01T10:00:00Z");
  const read = (text: string) => parseMoment(text, now, "Europe/Berlin");

  test.each([
    ["123", 123],
    ["5m", 300],
    ["5 M", 300],
    ["1h 2m 3s", 3723],
    ["1h30m", 5400],
    ["90m", 5400],
    ["1d12h", 129_600],
    ["0", 0],
  ])("%s is %i seconds", (text, seconds) => expect(read(text)).toEqual({ inMs: seconds * 1000 }));

  test.each([
    ["12:01", "2026-07-01T10:01Z"],
    ["12:00", "2026-07-02T10:00Z"],
    ["1:23", "2026-07-01T23:23Z"],
    ["0:00", "2026-07-01T22:00Z"],
  ])("%s is the next such time in the zone", (text, instant) =>
    expect(read(text)).toEqual({ at: Date.parse(instant) }),
  );

  test.each(["", "-5", "1.5h", "1:2:3", "24:00", "1:60", "3s 1h", "soon", "2w"])("%j is refused", (text) => {
    expect(() => read(text)).toThrow(/is not a time|longest delay/);
  });

  test("a duration reads back as it was written", () => {
    fc.assert(
      fc.property(
        fc.nat(10_000_000),
        (seconds) => parseDuration(formatDuration(seconds * 1000, 4)) === seconds * 1000,
      ),
    );
  });
});

describe("countdown points", () => {
  function pointsFrom(start: number, from: number, points?: number[]) {
    const all = [nextPoint(start, { from, points })];
    while (all.at(-1) !== 0) all.push(nextPoint(all.at(-1) ?? 0, { from, points }));
    return all;
  }

  test("by default they come faster towards the end", () => {
    expect(pointsFrom(300, 300)).toEqual([
      250, 200, 150, 125, 100, 75, 50, 40, 30, 20, 15, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0,
    ]);
    expect(pointsFrom(7200, 600).slice(0, 5)).toEqual([600, 500, 400, 350, 300]);
  });

  test("the owner's own may be in any order", () => {
    expect(pointsFrom(400, 300, [5, 60, 900, 30])).toEqual([300, 60, 30, 5, 0]);
  });

  test("they always move towards the end", () => {
    const shape = fc.record({
      from: fc.nat(1000),
      points: fc.option(fc.array(fc.nat(1000)), { nil: undefined }),
    });
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 100_000 }),
        shape,
        (left, given) => nextPoint(left, given) < left,
      ),
    );
  });
});

describe("time templates", () => {
  test.each([
    ["<hr>:<min>:<sec>", 1823, "0:30:23"],
    ["<hr?+:><min?>:<sec?>", 1823, "30:23"],
    ["<hr#2?+:><min#2?+:><sec#2?>", 5423, "01:30:23"],
    ["<min!+ minutes ><sec+ seconds>", 14_357, "239 minutes 17 seconds"],
    ["<min#0.3!+ minutes>", 14_357, "239.283 minutes"],
    ["<min#0.2!>", 63, "1.05"],
    ["<min#0.2!>", 120, "2.00"],
    ["<hr>", 90_000, "1"],
    ["<hr!>", 90_000, "25"],
    ["<hr?:> <day> <b>", 1, "<hr?:> <day> <b>"],
    [" ", 65, "65"],
  ])("%j shows %i as %j", (format, seconds, text) => expect(sfmt(format, seconds)).toBe(text));

  test("the parts of a time add up to it", () => {
    fc.assert(
      fc.property(fc.nat(100_000_000), (seconds) => {
        const [hours, minutes, rest] = sfmt("<hr!> <min#2> <sec>", seconds).split(" ").map(Number);
        return hours * 3600 + minutes * 60 + rest === seconds;
      }),
    );
  });

  test("a line from an Oxide language file works as it is", () => {
    const values = { seconds: 3720, reason: "Planned" };
    expect(renderTemplate("{0:sfmt::<min!+ min ><sec?+ s>} ({1}) at {0:hh\\:mm} {other}", values)).toBe(
      "62 min (Planned) at 01:02 {other}",
    );
  });

  test("a value is never read as a template", () => {
    const text = fc.string({ unit: fc.constantFrom("{a}", "{b}", "{0}", "$&", "x") });
    fc.assert(fc.property(text, text, (a, b) => renderTemplate("{a}|{b}", { a, b }) === `${a}|${b}`));
  });
});

test("a ban keeps its length, whichever millisecond it began in", () => {
  const starts = Array.from({ length: 1000 }, (_, ms) => new Date(1_800_000_000_000 + ms));
  expect(new Set(starts.map((at) => termBetween(at, endAfter(at, 3_600_000))))).toEqual(new Set([3_600_000]));
});
