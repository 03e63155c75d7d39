import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MINUTE, SECOND } from "../../src/core/clock.ts";
import { isRefusal } from "../../src/core/refusal.ts";
import { parseColor, parseImageUrl } from "../../src/formats/appearance.ts";
import { formatDuration } from "../../src/formats/duration.ts";
import {
  parseOrdering,
  parseRanksFile,
  parseTimePlayed,
  RANK_FIELDS,
  scoreOf,
} from "../../src/formats/player-ranks.ts";
import { ENGLISH } from "../../src/messages/catalogue.ts";
import { Messages } from "../../src/messages/messages.ts";
import { upcoming } from "../../src/schedules/recurrence.ts";
import { parseWhen } from "../../src/services/announcements/when.ts";
import { causeOf } from "../../src/services/kills/causes.ts";

const MONDAY = new Date("2027-03-22T10:00:00Z");

function runsOf(when: string) {
  const timing = parseWhen(when, MONDAY, "Europe/Berlin");
  return "recurrence" in timing ? upcoming(timing.recurrence, MONDAY, 3) : [];
}

function refusedOr(read: () => unknown) {
  try {
    read();
  } catch (error) {
    expect(isRefusal(error, "invalid_input"), String(error)).toBe(true);
  }
}

describe("when", () => {
  // The clocks go forward on the 28th, from 02:00 to 03:00.
  test.each([
    ["in 10m", "03-22T10:10"],
    ["In  1d 2h", "03-23T12:00"],
    ["9:30", "03-23T08:30"],
    ["2027-04-01 19:00", "04-01T17:00"],
    ["2027-04-01T19:00:00.000Z", "04-01T19:00"],
    ["2027-04-01 9:00 -05:00", "04-01T14:00"],
    ["2027-03-28 02:30", "03-28T01:00"],
    ["every 3d", "03-25T10:00 03-28T10:00 03-31T10:00"],
    ["daily 18:00", "03-22T17:00 03-23T17:00 03-24T17:00"],
    ["every day at 9:00, 18:00", "03-22T17:00 03-23T08:00 03-23T17:00"],
    ["Thursday 19:00", "03-25T18:00 04-01T17:00 04-08T17:00"],
    ["every sun at 02:30", "03-28T01:00 04-04T00:30 04-11T00:30"],
    ["mon, thu and sat 19:00 UTC", "03-22T19:00 03-25T19:00 03-27T19:00"],
    ["first thursday 19:00 Europe/London", "04-01T18:00 05-06T18:00 06-03T18:00"],
    ["0 */6 * * *", "03-22T11:00 03-22T17:00 03-22T23:00"],
    ["0 12 * * FRI", "03-26T11:00 04-02T10:00 04-09T10:00"],
    ["0 0 L * *", "03-30T22:00 04-29T22:00 05-30T22:00"],
  ])("%s", (when, runs) => {
    expect(runsOf(when)).toEqual(runs.split(" ").map((run) => new Date(`2027-${run}Z`)));
  });

  test.each([
    ["1h before wipe", "wipe", -60],
    ["1h 30m before the next Wipe", "wipe", -90],
    ["5m after restart", "restart", 5],
    ["at wipe", "wipe", 0],
  ])("%s", (when, anchor, minutes) => {
    expect(parseWhen(when, MONDAY, "UTC")).toMatchObject({ anchor, offsetMs: minutes * MINUTE });
  });

  test.each([
    "",
    "every 0m",
    "in 999w",
    "daily 24:00",
    "2027-02-30 10:00",
    "01/02/2027 10:00",
    "mon, funday 9:00",
  ])("%j is refused", (when) => expect(() => runsOf(when)).toThrow(/is not a|no such date/));

  test("any length of time is read back", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 30_000_000 }), (seconds) => {
        const [first] = runsOf(`every ${formatDuration(seconds * SECOND, 4)}`);
        expect(Number(first) - Number(MONDAY)).toBe(seconds * SECOND);
      }),
    );
  });

  test("any text gives runs that rise, or a refusal", () => {
    const word = fc.constantFrom(
      ...[
        "in",
        "every",
        "daily",
        "at",
        "before",
        "wipe",
        "thu",
        "last",
        "and",
        ",",
        "UTC",
        "@daily",
        "@reboot",
      ],
      ...["18:00", "99:99", "2027-12-31", "5m", "0", "7", "*", "*/0", "*/5", "1-3", "5-1", "L", "4#1", "?"],
    );
    const words = fc.array(word, { maxLength: 6 }).map((each) => each.join(" "));
    fc.assert(
      fc.property(fc.oneof(words, fc.string({ unit: "binary", maxLength: 100 })), (text) =>
        refusedOr(() => {
          const times = [MONDAY, ...runsOf(text)].map(Number);
          expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
        }),
      ),
      { numRuns: 500 },
    );
  });
});

test("colours are read back, and a picture's address is one that Discord takes", () => {
  fc.assert(
    fc.property(
      fc.nat(0xff_ff_ff),
      (color) => parseColor(`#${color.toString(16).padStart(6, "0")}`) === color,
    ),
  );
  expect(["#F00", "Red", "#ggg"].map(parseColor)).toEqual([0xff_00_00, 0xed_42_45, undefined]);
  fc.assert(
    fc.property(fc.oneof(fc.webUrl(), fc.string()), (text) =>
      /^(https?:\/\/\S+)?$/.test(parseImageUrl(text) ?? ""),
    ),
  );
});

describe("Player Ranks", () => {
  test("an ordering is a sum of known statistics, and nothing else", () => {
    const sums = fc.array(fc.constantFrom(...RANK_FIELDS), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(sums, (fields) => {
        expect(parseOrdering(`(${fields.join(" + ").toLowerCase()})`)).toEqual(fields);
      }),
    );
    for (const text of ["", "PVPKills DESC", "PVPKills; select 1", "PVPKills +", "Name"])
      expect(parseOrdering(text)).toBeUndefined();
  });

  test("play time is a length, not a text", () => {
    expect(["01:02:03:04", "100:30", "3600.5", "soon", ""].map(parseTimePlayed)).toEqual([
      93_784, 361_800, 3600.5, 0, 0,
    ]);
  });

  test("any file gives players with finite figures, or a refusal", () => {
    const row = fc.dictionary(
      fc.constantFrom("Name", "OptOut", "Admin", "TimePlayed", "KDR"),
      fc.jsonValue(),
    );
    const file = fc
      .dictionary(fc.string(), fc.oneof(row, fc.jsonValue()))
      .map((PlayerRankData) => JSON.stringify({ PlayerRankData }));
    fc.assert(
      fc.property(fc.oneof(file, fc.json(), fc.string()), (text) =>
        refusedOr(() => {
          for (const player of parseRanksFile(text, "file"))
            expect(scoreOf(player, RANK_FIELDS)).not.toBeNaN();
        }),
      ),
    );
  });
});

test.each([
  ["entity", "beartrap", "deathByTrap"],
  ["entity", "polarbear", "deathByAnimal"],
  ["entity", "autoturret_deployed", "deathByTurret"],
  ["entity", "minicopter.entity", "deathByEntity"],
  ["environment", "ColdExposure", "deathByCold"],
  ["environment", "Fun_Water", "deathByOther"],
] as const)("a death by the %s %s has the text %s", (kind, cause, key) => {
  expect(causeOf({ kind, cause }).key).toBe(key);
});

test("a text falls back from a variety to its language, to the owner's English, and to Garrison's", () => {
  const wordings = new Map([
    ["pt-BR", { statKills: "Abates" }],
    ["pt", { statKills: "Mortes causadas", statDeaths: "Mortes" }],
    ["en", { statSuicides: "Respawns" }],
  ]);
  const words = new Messages(wordings, "en").wordsFor({ language: "pt-br" });
  expect([words("statKills"), words("statDeaths"), words("statSuicides"), words("statPlayTime")]).toEqual([
    ...["Abates", "Mortes", "Respawns", ENGLISH.statPlayTime],
  ]);
});
