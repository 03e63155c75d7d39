import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { successorOf } from "../../src/cluster/succession.ts";
import { JsonSkimmer } from "../../src/formats/json-skim/skimmer.ts";
import { isNewer } from "../../src/services/telemetry/analysis/versions.ts";
import type { Applicant } from "../../src/services/telemetry/applicants.ts";
import { readBatch } from "../../src/services/telemetry/intake/batch.ts";
import { BatchRefusal, LIMITS } from "../../src/services/telemetry/intake/contract.ts";
import { judge } from "../../src/services/telemetry/intake/event.ts";
import { framesOf } from "../../src/services/telemetry/intake/exception.ts";
import { GroupCommit } from "../../src/services/telemetry/intake/group-commit.ts";
import { interestOf } from "../../src/services/telemetry/intake/interest.ts";
import { promote } from "../../src/services/telemetry/intake/promotion.ts";
import { parseTimestamp } from "../../src/services/telemetry/intake/timestamp.ts";
import { batch, crash, event } from "./support.ts";

const applicant = { id: "mod", versionProperty: "mod_version" } as Applicant;
const interest = interestOf([applicant]);
const judged = (raw: string) =>
  judge(new JsonSkimmer(Buffer.from(raw), LIMITS).skim(interest), applicant, Date.now());

test.each([
  ["2026-05-19T12:34:56.1234567+02:00", "2026-05-19T10:34:56.123Z"],
  ["2016-12-31t23:59:60z", "2016-12-31T23:59:59.000Z"],
  ["2026-05-19T12:34:56.5-01:30", "2026-05-19T14:04:56.500Z"],
  ["2026-05-19T12:34:56.57Z", "2026-05-19T12:34:56.570Z"],
  ...["2026-05-19T12:34:61Z", "2026-05-19T12:60:00Z", "2026-05-19T12:00:00+25:00"].map((bad) => [
    bad,
    undefined,
  ]),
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

test("any bytes are a batch or a named refusal", async () => {
  const sound = Buffer.from(batch("mod", [crash("mod", "Draw")]));
  await fc.assert(
    fc.asyncProperty(fc.uint8Array(), fc.nat(sound.length), fc.nat(sound.length), async (bytes, from, to) => {
      await readBatch(
        Buffer.concat([sound.subarray(0, from), bytes, sound.subarray(to)]),
        interest,
        String,
      ).then(
        ({ events }) => expect(events.length).toBeGreaterThan(0),
        (error) => expect(error).toBeInstanceOf(BatchRefusal),
      );
    }),
  );
});

const HEAD = '"schema":"ritsulib.telemetry.batch.v1","applicant_id":"mod"';

test("events are read only once their applicant is let in, wherever they stand", async () => {
  const events = '"events":[{"a":"]\\"}"},[1]]';
  const refuse = () => {
    throw new BatchRefusal("rate_limited", "");
  };
  for (const text of [`{${HEAD},${events}}`, `{${events},${HEAD}}`]) {
    const read = await readBatch(Buffer.from(text), "whole", String);
    expect(read).toMatchObject({
      sender: "mod",
      events: JSON.parse(text).events.map((value) => ({ value })),
    });
    const damaged = Buffer.from(text.replace("[1]", "[1,]"));
    await expect(readBatch(damaged, interest, String)).rejects.toMatchObject({ code: "invalid_json" });
    await expect(readBatch(damaged, interest, refuse)).rejects.toMatchObject({ code: "rate_limited" });
  }
});

test.each([
  [`{${HEAD},"events":[1],"\\u0065vents":[1]}`, "invalid_schema"],
  [`{${HEAD},"events":[1],"applicant_id":"other"}`, "invalid_schema"],
  [`{${HEAD},"events":[1],"more":1}`, "invalid_schema"],
  [`[${"1,".repeat(2000)}`, "invalid_schema"],
  ["[]", "invalid_schema"],
  ['{"events":[[1]', "invalid_json"],
  [`{${HEAD},"events":[1]} x`, "invalid_json"],
  [`{${HEAD},"events":[${"1,".repeat(1001)}`, "too_many_events"],
  [`{${HEAD},"events":[[${"1,".repeat(1_000_000)}`, "payload_too_large"],
])("the body %# is refused", async (text, code) => {
  await expect(readBatch(Buffer.from(text), interest, String)).rejects.toMatchObject({ code });
});

test("any value in any place of an event gives columns that Postgres takes, or a reason", () => {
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
      const verdict = judged(raw);
      const texts = "reason" in verdict ? [verdict.reason, verdict.install] : Object.values(verdict.promoted);
      const unsafe = [...texts.join("")].filter(
        (mark) => "\0\x1e\x1f".includes(mark) || /\p{Surrogate}/u.test(mark),
      );
      expect([unsafe, verdict.key]).toEqual([[], expect.stringMatching(/^[\da-f]{32}$/)]);
    }),
  );
});

test("what is left unbuilt of an event changes none of its columns", () => {
  const mods = [{ id: "Owner", version: "2.0" }];
  const properties = {
    ritsulib_version: "1",
    game_version: "2",
    platform: "3",
    game_language: "4",
    owner_mod_id: "owner",
  };
  const events = [
    crash("mod", "Draw", { ...properties, mod_version: 5, exception_type: "Declared" }),
    event("mod", properties, { payload: { base_payload: { mods } } }),
    event("mod", properties, { payload: { base_payload: { loaded_mods: mods } } }),
  ];
  for (const each of events) expect(judged(JSON.stringify(each)).promoted).toEqual(promote(each, applicant));
  expect(events.map((each) => promote(each, applicant).mod_version)).toEqual(["5", "2.0", "2.0"]);
});

test.each(["extra", "__proto__"])("an event with a field %s is faulty", (name) => {
  expect(judged(JSON.stringify(event("mod")).replace("{", `{"${name}":{},`)).reason).toContain(name);
});

// Stored events are found by it, so another key would store a resent event twice.
test("an event keeps the key under which it is stored, in any case of its applicant", () => {
  const rest = {
    timestampUtc: "2026-05-19T12:34:56.1234567+00:00",
    payload: [0.5, null, "é\n", { a: 1e300 }],
  };
  const keys = ["mod", "MOD"].map((id) => judged(JSON.stringify(event(id, { serial: 1 }, rest))).key);
  expect(keys).toEqual(Array(2).fill("019e403b69fb0ff8e242ef61f5e86213"));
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
