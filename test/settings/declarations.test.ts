import fc from "fast-check";
import { expect, test } from "vitest";
import { isRefusal } from "../../src/core/refusal.ts";
import { parseInput, stepped } from "../../src/services/settings/input.ts";
import { ENTRY_TYPES, localise } from "../../src/services/settings/model.ts";
import { chosenSources, sectionsFault } from "../../src/services/settings/pages.ts";
import { pagesOfSchema } from "../../src/services/settings/sources/ritsulib.ts";

const ENTRIES = {
  toggle: { type: "toggle" },
  tenths: { type: "slider", min: 0, max: 1, step: 0.1 },
  fives: { type: "int-slider", min: 0, max: 12, step: 5 },
  number: { type: "number" },
  json: { type: "json" },
  choice: {
    type: "choice",
    options: [{ value: "a", label: { de: "Apfel" } }, { value: "A" }, { value: "Bee" }],
  },
  short: { type: "string", maxLength: 3 },
  colour: { type: "color" },
  opaque: { type: "color", alpha: false },
  key: { type: "key-binding" },
  sided: { type: "key-binding", distinguishModifierSides: true, allowModifierOnly: false },
};
const typed = (id, text) => parseInput({ id, ...ENTRIES[id] }, text, "de");

function valueOrRefusal(work) {
  try {
    return work();
  } catch (error) {
    if (!isRefusal(error, "invalid_input")) throw error;
    return undefined;
  }
}

test.each([
  ["toggle", " YES ", true],
  ["tenths", "0.3", 0.3],
  ["fives", "12", 12],
  ["number", "76561190000000001", 76561190000000001n],
  ["json", "plain words", "plain words"],
  ["choice", "apfel", "a"],
  ["choice", "A", "A"],
  ["choice", "bee", "Bee"],
  ["colour", "f0a", "#FF00AA"],
  ["key", "shift + control+k", "Ctrl+Shift+K"],
  ["sided", "right alt+F5", "RightAlt+F5"],
])("the entry %s takes %j", (id, text, value) => {
  expect(typed(id, text)).toEqual(value);
});

test.each([
  ["toggle", "2", "on or off"],
  ["tenths", "0,3", "number from 0 to 1"],
  ["tenths", "0.33", "The nearest is 0.3"],
  ["fives", "2.5", "whole number"],
  ["number", "1e999", "must be a number"],
  ["choice", "Bea", 'Did you mean "Bee"'],
  ["short", "four", "up to 3 characters"],
  ["short", "a\nb", "one line"],
  ["opaque", "#11223344", "such as #3BA55D."],
  ["key", "a+b", "one key"],
  ["sided", "ctrl", "not a modifier"],
])("the entry %s refuses %j", (id, text, cause) => {
  expect(() => typed(id, text)).toThrow(cause);
});

test("any input is refused or gives a value, and a value that is typed again stays the same", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.stringMatching(/^(ctrl\+|left alt\+|#)?[0-9a-f.]{1,8}$/),
  );
  const property = fc.property(fc.constantFrom(...Object.keys(ENTRIES)), text, (id, input) => {
    const value = valueOrRefusal(() => typed(id, input));
    if (value !== undefined && id !== "json") expect(typed(id, String(value))).toEqual(value);
  });
  fc.assert(property, { numRuns: 1000 });
});

test("a slider's steps do not drift, and stop at its ends", () => {
  const slider = { id: "s", ...ENTRIES.tenths };
  expect([stepped(slider, 0.2, 1), stepped(slider, 1, 1), stepped(slider, 0, -1)]).toEqual([0.3, 1, 0]);
});

test.each([
  ["pt-BR", "Olá"],
  ["zh", "你好"],
  ["fr", "Hello"],
])("text for %s is %s", (language, text) => {
  expect(localise({ pt: "Olá", zh_CN: "你好", en: "Hello" }, language)).toBe(text);
});

test.each([
  [{}, undefined, ["schema", "config"]],
  [{ preferredSource: "schema" }, undefined, ["schema"]],
  [{ preferredSource: "addon" }, undefined, ["schema", "config"]],
  [{ preferredSource: "schema", disabledSources: ["schema"] }, undefined, ["config"]],
  [{ disabledSources: ["all"] }, undefined, []],
  [{ disabledSources: ["all"] }, { disabledSources: [], preferredSource: "config" }, ["config"]],
])("with %j, and %j for the plugin, its sources are %j", (shared, own, sources) => {
  const config = { ...shared, plugins: new Map(own ? [["kits", own]] : []) };
  expect(chosenSources("Kits", ["schema", "config"], config)).toEqual(sources);
});

const section = (...entries) => [{ id: "s", entries }];
const entryOf = (entry) =>
  pagesOfSchema({ modId: "m", sections: section({ id: "e", ...entry }) }).pages[0].sections[0].entries[0];

test.each([
  [
    { TYPE: "IntSlider", min: 10.5, max: "1.5", step: 0 },
    { type: "int-slider", min: 2, max: 10, step: 1 },
  ],
  [{ type: "slider" }, { min: 0, max: 100, step: 1, key: "e" }],
  [
    { type: "choice", options: ["x", { value: "Y" }], defaultValue: "y" },
    { default: "Y", presentation: "stepper" },
  ],
  [
    { type: "multiline", maxLength: 0, scope: "in_memory" },
    { type: "multiline-string", maxLength: undefined, binding: "memory" },
  ],
  [
    { type: "toggle", scope: "Profile", label: { langMap: { deu: "An" } } },
    { binding: "member", label: { de: "An" } },
  ],
  [{ type: "header", label: { locString: { key: "k", fallback: "Words" } } }, { label: "Words" }],
  [{ type: "subpage", targetPageId: "more" }, { page: "m.more" }],
  [
    { type: "runtime-hotkey-summary", bindings: ["F1"] },
    { type: "hotkey-summary", bindings: ["F1"] },
  ],
])("the schema entry %j is read as RitsuLib reads it", (declared, read) => {
  expect(entryOf(declared)).toMatchObject(read);
});

test("a schema loses only the pages that are faulty, and says which", () => {
  const toggle = { id: "t", type: "toggle" };
  const { pages, skipped } = pagesOfSchema({
    modId: "m",
    pages: [
      { pageId: "twice", sections: section(toggle, { ...toggle, id: "T" }) },
      {
        pageId: "top",
        sections: section(toggle, { id: "odd", type: "wheel" }, { id: "n", type: "slider", min: "n/a" }),
      },
      { pageId: "TOP", sections: section(toggle) },
      { pageId: "child", parentPageId: "top", sections: section(toggle) },
      { pageId: "orphan", parentPageId: "twice", sections: section(toggle) },
    ],
  });
  expect(pages.map(({ id, parent }) => [id, parent])).toEqual([
    ["m.top", undefined],
    ["m.child", "m.top"],
    ["m.orphan", undefined],
  ]);
  expect(skipped.join("\n")).toMatch(
    /"T" is used twice.*"odd".*a min that is not a number.*its id is taken/s,
  );
  expect(() => pagesOfSchema({ sections: section(toggle) })).toThrow("needs a modId");
  expect(() => pagesOfSchema({ modId: "m", pages: [] })).toThrow("no usable page");
});

test("any schema gives sound pages or a refusal", () => {
  const junk = fc.jsonValue({ maxDepth: 2 });
  const keys = [
    "label",
    "min",
    "max",
    "step",
    "options",
    "defaultValue",
    "scope",
    "bindings",
    "targetPageId",
  ];
  const entry = fc.record(
    {
      id: fc.string(),
      type: fc.constantFrom(...ENTRY_TYPES),
      ...Object.fromEntries(keys.map((key) => [key, junk])),
    },
    { requiredKeys: ["id", "type"] },
  );
  const sections = fc.oneof(
    junk,
    fc.array(fc.record({ id: fc.string(), entries: fc.array(fc.oneof(entry, junk), { maxLength: 4 }) }), {
      maxLength: 3,
    }),
  );
  const schema = fc.oneof(
    junk,
    fc.record({ modId: fc.string(), sections }),
    fc.record({ modId: fc.string(), pages: fc.array(fc.record({ sections }), { maxLength: 2 }) }),
  );
  fc.assert(
    fc.property(schema, (each) => {
      for (const page of valueOrRefusal(() => pagesOfSchema(each))?.pages ?? [])
        expect(sectionsFault(page.sections)).toBeUndefined();
    }),
  );
});
