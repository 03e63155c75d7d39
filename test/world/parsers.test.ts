import fc from "fast-check";
import { expect, test } from "vitest";
import { isRefusal } from "../../src/core/refusal.ts";
import { JsonDocument } from "../../src/formats/json/document.ts";
import { matchLine, parseLinePattern } from "../../src/formats/line-pattern.ts";
import { readHandover } from "../../src/games/rust/items/give.ts";
import { parseItemList } from "../../src/games/rust/items/item-list.ts";
import { matchedAmount, parseItemQuery } from "../../src/games/rust/items/query.ts";
import { parseStack } from "../../src/games/rust/items/stack.ts";
import { readPatrolConfig } from "../../src/games/rust/patrol-signal.ts";
import { readWorkcartsConfig } from "../../src/games/rust/trains/plugin.ts";
import { trace } from "../../src/games/rust/trains/trace.ts";
import {
  DIRECTIONS,
  parseTriggerId,
  SPEEDS,
  TRACK_SELECTIONS,
  TRAIN_CARS,
} from "../../src/games/rust/trains/trigger.ts";
import { TriggerFile, withoutDefaults } from "../../src/games/rust/trains/trigger-file.ts";
import { added, parseCars, wordsOf } from "../../src/games/rust/trains/words.ts";
import { readFinderConfig, withBox } from "../../src/games/rust/world/monument-finder.ts";
import { parseModules, parseMonuments } from "../../src/games/rust/world/monuments.ts";
import { formatPosition, parsePosition } from "../../src/games/rust/world/position.ts";
import { compilePacks } from "../../src/services/events/pack.ts";
import { planTake } from "../../src/services/items/plan.ts";

const WORDS = [
  ...SPEEDS,
  ...DIRECTIONS,
  ...TRACK_SELECTIONS,
  ...TRAIN_CARS,
  "Conductor",
  "Brake",
  "Destroy",
  "Disabled",
  "@A",
  "15",
  "0.5",
  "50%",
];
const KEYS = [
  ...[
    "MapTriggers",
    "TunnelTriggers",
    "Id",
    "Position",
    "x",
    "Route",
    "TrainCars",
    "Commands",
    "Speed",
    "Spawner",
  ],
  ...[
    "Monuments",
    "Bounds",
    "Custom bounds",
    "Use custom bounds",
    "Size",
    "shortname",
    "id",
    "items",
    "__proto__",
  ],
  ...["Patrol Helicopter Settings", "Patrol Tiers", "Code", "Enable tunnel triggers"],
];
const SCRAPS = [
  ...WORDS,
  "SkinId=",
  '"',
  "(1, 2, 3)",
  "type name prefab pos\n",
  "{a}",
  "[pages.INITIAL]\n",
  "end = true\n",
  "-",
  "1e9",
];

const optionWords = fc.array(fc.constantFrom(...WORDS), { maxLength: 8 }).map((words) => words.join(" "));
const anyText = fc
  .array(fc.oneof(fc.constantFrom(...SCRAPS), fc.string({ unit: "binary", maxLength: 6 })))
  .map((parts) => parts.join(" "));
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 5, depthSize: "large" },
    fc.jsonValue({ maxDepth: 0 }),
    fc.array(tie("json"), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom(...KEYS), tie("json"), { maxKeys: 8 }),
  ),
}));
const anyJson = fc
  .oneof(json, fc.record({ MapTriggers: fc.array(json) }))
  .map((value) => JSON.stringify(value));
const rootOf = (text: string) => JsonDocument.parse(text, "file").root;
const BOX = { size: { x: 1, y: 2, z: 3 }, centre: { x: 0, y: 0, z: 0 } };

test.each<[string, fc.Arbitrary<string>, (text: string) => unknown]>([
  ["trigger options", anyText, added],
  ["train cars", anyText, parseCars],
  ["a trigger's id", anyText, parseTriggerId],
  ["a position", anyText, parsePosition],
  ["the monuments", anyText, parseMonuments],
  ["the modules", anyText, parseModules],
  ["a stack", anyText, parseStack],
  ["an item query", anyText, parseItemQuery],
  ["the answer to a give", anyText, (text) => readHandover([text], 1)],
  ["a line pattern", anyText, (text) => matchLine(parseLinePattern(text) ?? { start: "", gaps: [] }, text)],
  [
    "an event",
    anyText,
    (text) =>
      compilePacks([{ name: "a", events: { b: text }, texts: {} }], { servers: [], items: new Set() }),
  ],
  ["an item list", anyJson, (text) => parseItemList(text, "file")],
  [
    "a file of triggers",
    anyJson,
    (text) => new TriggerFile("map", "file", Buffer.from(text)).triggers.map(wordsOf),
  ],
  ["an import of triggers", anyJson, (text) => TriggerFile.imported(Buffer.from(text), "file")],
  [
    "Monument Finder's config",
    anyJson,
    (text) => readFinderConfig(rootOf(String(withBox(Buffer.from(text), "file", "a", BOX)))),
  ],
  ["Automated Workcarts' config", anyJson, (text) => readWorkcartsConfig(rootOf(text))],
  ["SimplePatrolSignal's config", anyJson, (text) => readPatrolConfig(rootOf(text))],
])("anything given as %s yields a value or a refusal", (_, input, read) => {
  fc.assert(
    fc.property(input, (text) => {
      try {
        read(text);
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
    }),
  );
});

test("the words that are shown for a trigger make one that drives a train the same way", () => {
  const train = { throttle: "Rev_Med", track: "Left", conductor: true, route: "A" } as const;
  fc.assert(
    fc.property(optionWords, (words) => {
      expect(trace(train, [added(wordsOf(added(words)))])).toEqual(trace(train, [added(words)]));
    }),
  );
});

test("a trigger that is written over another is read back, and unknown fields stay as they were spelled", () => {
  const place = { Id: 4, Position: { x: 1.5, y: 0, z: -2 } };
  fc.assert(
    fc.property(optionWords, optionWords, (first, second) => {
      const old = JSON.stringify({ MapTriggers: [{ ...place, ...added(first), Skin: "?" }] }).replace(
        '"?"',
        "76561198000000001.0",
      );
      const trigger = withoutDefaults({ ...place, ...added(second) });
      const written = new TriggerFile("map", "file", Buffer.from(old)).with(trigger);
      expect(new TriggerFile("map", "file", written).triggers).toEqual([trigger]);
      expect(String(written)).toContain('"Skin":76561198000000001.0');
    }),
  );
});

test("positions, stacks and the gaps of a line pattern come back as they were written", () => {
  const metres = fc.integer({ min: -600_000, max: 600_000 }).map((centimetres) => centimetres / 100);
  const name = fc.stringMatching(/^[a-z][a-z.]{0,12}$/);
  const pattern = parseLinePattern("[P] {player} called {tier}!") ?? expect.unreachable();
  fc.assert(
    fc.property(
      metres,
      metres,
      name,
      fc.integer({ min: 1, max: 1e6 }),
      fc.bigInt(1n, 2n ** 64n - 1n),
      (x, z, shortName, amount, skin) => {
        expect(parsePosition(formatPosition({ x, y: 0, z }))).toEqual({ x, y: 0, z });
        expect(parseStack(`${shortName} ${amount} ${skin}`)).toEqual({
          shortName,
          amount,
          skinId: String(skin),
        });
        expect([...(matchLine(pattern, `[P] ${shortName} called ${amount}!`)?.values() ?? [])]).toEqual([
          shortName,
          String(amount),
        ]);
      },
    ),
  );
});

const RIFLE = {
  ...{
    shortName: "rifle.ak",
    amount: 2,
    itemId: 7,
    skinId: "9",
    blueprintId: 3,
    dataInt: 4,
    displayName: "Old Faithful",
  },
  ...{ flags: 0b110, condition: 0.8, maxCondition: 0.6, hasContents: true },
};

test.each([
  ["", 2],
  ...[
    ["ItemId=7", 2],
    ["ItemId=0", 0],
    ["SkinId=9", 2],
    ["SkinId=0", 0],
    ["BlueprintId=3", 2],
    ["BlueprintId=0", 0],
  ],
  ...[
    ["DataInt=4", 2],
    ["DataInt=0", 0],
    ['DisplayName="old faithful"', 2],
    ["DisplayName=Old", 0],
  ],
  ...[
    ["FlagsContain=2", 2],
    ["FlagsContain=3", 0],
    ["FlagsEqual=6", 2],
    ["FlagsEqual=2", 0],
  ],
  ...[
    ["ItemId=7 MinCondition=0.6", 2],
    ["ItemId=7 MinCondition=0.7", 0],
    ["MinCondition=0.7", 2],
  ],
  ...[
    ["RequireEmpty=true", 1],
    ["RequireEmpty=false", 2],
    ["ItemId=7 SkinId=8", 0],
  ],
])('the query "%s" matches %i of two worn rifles', (query, amount) => {
  expect(matchedAmount(parseItemQuery(String(query)), RIFLE)).toBe(amount);
});

test("a take gets exactly what it wants and never more than a stack holds, or else nothing", () => {
  const supplier = { name: "any", stock: () => [], take() {} };
  const amounts = fc.array(fc.integer({ min: 1, max: 50 }), { maxLength: 5 });
  const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
  fc.assert(
    fc.property(amounts, amounts, (held, wanted) => {
      const holdings = held.map((amount, index) => ({
        supplier,
        stock: { shortName: "wood", amount, ref: String(index) },
      }));
      const take = () =>
        planTake(
          holdings,
          wanted.map((amount) => ({ query: {}, amount })),
        ).map(({ stock }) => stock);
      if (sum(wanted) > sum(held)) return void expect(take).toThrow("Nothing was taken");
      expect(sum(take().map(({ amount }) => amount))).toBe(sum(wanted));
      for (const { ref, amount } of take()) expect(amount).toBeLessThanOrEqual(held[Number(ref)] ?? 0);
    }),
  );
});
