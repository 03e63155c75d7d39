import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { successorOf } from "../../src/cluster/succession.ts";
import { splitJson } from "../../src/formats/json-split.ts";
import { isNewer } from "../../src/services/telemetry/analysis/versions.ts";
import type { Applicant } from "../../src/services/telemetry/applicants.ts";
import { readBatch } from "../../src/services/telemetry/intake/batch.ts";
import { BatchRefusal } from "../../src/services/telemetry/intake/contract.ts";
import { judge, parseTimestamp } from "../../src/services/telemetry/intake/event.ts";
import { framesOf } from "../../src/services/telemetry/intake/exception.ts";
import { GroupCommit } from "../../src/services/telemetry/intake/group-commit.ts";
import { keyOf } from "../../src/services/telemetry/intake/identity.ts";
import { batch, crash } from "./support.ts";

const ROOMY = { depth: 1000, elements: 1000, values: 1e6 };

function parseInPieces(text: string) {
  const split = splitJson(text, "events", ROOMY);
  if (typeof split === "string") throw new Error(split);
  const [rest, events] = [JSON.parse(split.rest), split.elements.map((each) => JSON.parse(each))];
  return events.length > 0 ? { ...rest, events } : rest;
}

function outcomeOf(parse: (text: string) => unknown, text: string) {
  try {
    return parse(text);
  } catch {
    return "invalid";
  }
}

describe("splitting a batch", () => {
  const documents = fc
    .tuple(fc.jsonValue(), fc.array(fc.jsonValue()), fc.jsonValue(), fc.nat(2))
    .map(([before, events, after, indent]) => JSON.stringify({ before, events, after }, null, indent));

  test("agrees with JSON.parse, also on documents with a character added or lost", () => {
    const damage = fc.constantFrom("", ...'",[]{}\\: \u00a0');
    fc.assert(
      fc.property(documents, fc.nat(), fc.nat(1), damage, (text, place, lost, added) => {
        const at = place % text.length;
        for (const each of [text, text.slice(0, at) + added + text.slice(at + lost)])
          expect(outcomeOf(parseInPieces, each)).toEqual(outcomeOf(JSON.parse, each));
      }),
    );
  });

  test.each([
    ["[[[[", "depth"],
    ['{"events":[1,2,3,', "elements"],
    ['{"events":[[1,2,3,4,5,6,', "values"],
    ['{"events":[],"\\u0065vents":[]}', "repeated"],
  ])("stops at %s", (text, limit) => {
    expect(splitJson(text, "events", { depth: 3, elements: 2, values: 5 })).toBe(limit);
  });
});

test.each([
  ["2026-05-19T12:34:56.1234567+02:00", "2026-05-19T10:34:56.123Z"],
  ["2016-12-31t23:59:60z", "2016-12-31T23:59:59.000Z"],
  ["0001-01-01T00:00:00+00:00", "0001-01-01T00:00:00.000Z"],
  ...["2026-02-30T00:00:00Z", "2026-05-19T24:00:00Z", "2026-05-19T12:00:00", "2026-05-19", ""].map((bad) => [
    bad,
    undefined,
  ]),
])("the timestamp %s is %s", (text, instant) => {
  expect(parseTimestamp(text ?? "")).toBe(instant && Date.parse(instant));
});

test("a timestamp is read back, in any zone", () => {
  const dates = fc.date({ min: new Date("0002-01-01"), max: new Date("9998-01-01"), noInvalidDate: true });
  fc.assert(
    fc.property(dates, fc.nat(9), (date, hours) => {
      const text = date.toISOString().replace("Z", `9999-0${hours}:00`);
      expect(parseTimestamp(text)).toBe(Number(date) + hours * 3_600_000);
    }),
  );
});

test("any bytes are a batch or a named refusal", () => {
  const sound = Buffer.from(batch("mod", [crash("mod", "Draw")]));
  fc.assert(
    fc.property(fc.uint8Array(), fc.nat(sound.length), fc.nat(sound.length), (bytes, from, to) => {
      try {
        const { events } = readBatch(Buffer.concat([sound.subarray(0, from), bytes, sound.subarray(to)]));
        expect(events.length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(BatchRefusal);
      }
    }),
  );
});

test("any value in any place of an event gives columns that Postgres takes, or a reason", () => {
  const applicant = { id: "mod", versionProperty: "mod_version" } as Applicant;
  const anything = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.string({ unit: "binary" }),
    fc.constant("\0\x1e\x1f\ud800"),
  );
  const sound = JSON.stringify(crash("mod", "Draw", { mod_version: "1.0" }));
  const places = Array.from(sound.matchAll(/"(\w+)":/g), ([, name]) => name);
  fc.assert(
    fc.property(fc.constantFrom(...places), anything, (place, odd) => {
      const raw = JSON.stringify(JSON.parse(sound), (name, value) => (name === place ? odd : value));
      const verdict = judge(JSON.parse(raw), raw, applicant, Date.now());
      const texts = "reason" in verdict ? [verdict.reason, verdict.install] : Object.values(verdict.promoted);
      const unsafe = [...texts.join("")].filter(
        (mark) => "\0\x1e\x1f".includes(mark) || /\p{Surrogate}/u.test(mark),
      );
      expect([unsafe, verdict.key]).toEqual([[], expect.stringMatching(/^[\da-f]{32}$/)]);
    }),
  );
});

describe("an event's key", () => {
  const keyOfText = (raw: string) => keyOf(JSON.parse(raw), raw);

  test("is the same whatever the spacing and the order of keys", () => {
    const reversed = (_: string, value: unknown) =>
      value && typeof value === "object" && !Array.isArray(value)
        ? Object.fromEntries(Object.entries(value).reverse())
        : value;
    fc.assert(
      fc.property(fc.jsonValue(), (value) => {
        expect(keyOfText(JSON.stringify([value], reversed, 2))).toBe(keyOfText(JSON.stringify([value])));
      }),
    );
  });

  test("tells apart values that are nearly alike", () => {
    const texts = [
      ...["[1,2]", "[12]", '["1",2]', "[[1],2]", "[[1,2]]", "[null]", '["null"]', "[[]]", "[{}]"],
      ...['{"a":1,"z":2}', '{"b":1,"z":2}', '{"a":2,"z":1}', '{"a":{"z":1}}', '{"z":{"a":1}}'],
      ...["[0.1]", "[0.10000000000000000001]", "[76561198000000001]", "[76561198000000002]"],
    ];
    expect(new Set(texts.map(keyOfText)).size).toBe(texts.length);
  });
});

test("a stack loses what differs between builds, and keeps its methods", () => {
  const stack = [
    "   at Mod.Deck.<>c__DisplayClass12_0.<Draw>b__3(Card card) in C:\\Mods (x86)\\Deck.cs:line 40\r",
    "--- End of stack trace from previous location ---",
    "  at Game.Turn.Begin_Patch2 (Game.Turn this) [0x0001a] in <9f2c>:0",
    "   bei Mod.Vector2.<Load>d__14.MoveNext()",
  ];
  expect(framesOf(stack.join("\n"))).toEqual([
    "Mod.Deck.<>c__DisplayClass.<Draw>b__(Card card)",
    "Game.Turn.Begin_Patch (Game.Turn this)",
    "Mod.Vector2.<Load>d__.MoveNext()",
  ]);
});

test.each([
  ["1.10.0", ["1.9.0", "1.2"], true],
  ["v1.2.0+build7", ["1.2"], false],
  ["1.2.0", ["1.2.0-beta.2"], true],
  ["1.2.0-beta.2", ["1.2.0"], false],
  ["RitsuLib 9.0", ["1.0"], false],
  ["RitsuLib 0.5", ["RitsuLib 0.4", "1.0"], true],
])("%s is newer than %j: %s", (version, known, newer) => {
  expect(isNewer(version, known)).toBe(newer);
});

test("requests that arrive together share a commit, and its failure", async () => {
  const commits: (readonly string[])[] = [];
  const group = new GroupCommit<string>(
    async (items) => {
      commits.push(items);
      if (items.includes("c")) throw new Error("lost");
    },
    { heaviest: 2, timeoutMs: 60_000 },
  );
  const settled = await Promise.allSettled([..."abcd"].map((item) => group.add([item], 1)));
  expect(commits.map((items) => items.join(""))).toEqual(["ab", "cd"]);
  expect(settled.map(({ status }) => status)).toEqual(["fulfilled", "fulfilled", "rejected", "rejected"]);
});

test("a commit that hangs fails those behind it too, and does not hold up later ones", async () => {
  const write = async (items: readonly string[]) =>
    items.includes("hangs") ? new Promise<void>(() => {}) : undefined;
  const group = new GroupCommit(write, { heaviest: 100, timeoutMs: 20 });
  const hanging = group.add(["hangs"], 1);
  await nextTurn();
  const settled = await Promise.allSettled([hanging, group.add(["behind"], 1)]);
  expect(settled).toMatchObject(Array(2).fill({ reason: { code: "ETIMEDOUT" } }));
  await expect(group.add(["later"], 1)).resolves.toBeUndefined();
});

test.each([
  [{ homes: [], needed: [] }, undefined],
  [{ homes: ["b"], needed: [] }, "b"],
  [{ homes: ["gone"], needed: ["gone"] }, undefined],
  [{ homes: ["a", "b"], needed: [] }, undefined],
  [{ homes: ["a", "b"], needed: ["b"] }, "b"],
  [{ homes: ["a", "b"], needed: ["b", "a"] }, undefined],
])("with %j, node a hands the lead to %s", (hosts, successor) => {
  expect(successorOf({ leader: "a", present: ["a", "b"], ...hosts })).toBe(successor);
});
