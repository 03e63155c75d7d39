import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ModToml } from "../../src/formats/mod-toml/document.ts";
import { formatModValue } from "../../src/formats/mod-toml/values.ts";
import { encodeText } from "../../src/formats/text-file.ts";
import { TomlDocument } from "../../src/formats/toml/document.ts";
import { openModFile } from "../../src/games/schedule1/files.ts";

const read = (text: string) => new ModToml(text, "file.toml");

test.each([
  ["'C:\\saves\\new'", "C:\\saves\\new"],
  ['"Bob\'s \\"farm\\"\\n"', 'Bob\'s "farm"\n'],
  ["TRUE # why", true],
  ["two words", "two words"],
  ["1.50", 1.5],
  ["76561190000000001", 76561190000000001n],
  ["['a#b', 'c,d', ]", ["a#b", "c,d"]],
  ["[\r\n  'a', # it's first\r\n  [1, 2]\r\n]", ["a", [1, 2]]],
  ["{ x = 1, y = 'z' }", { x: 1, y: "z" }],
  ["", ""],
])("%j is read as the mod reads it", (spelled, value) => {
  const document = read(`[t]\nkey = ${spelled}\nnext = 1\n`);
  expect([document.get("t", "key"), document.get("t", "next"), document.warnings]).toEqual([value, 1, []]);
});

test("names are literal, repeats merge, the last value wins, and other lines are skipped", () => {
  const document = read("[a.b]\nx = 1\noops\n[a]\nb = 2\n[a.b]\nx = 3\n");
  expect([document.get("a.b", "x"), document.get("a", "b")]).toEqual([3, 2]);
  expect(document.warnings).toEqual([expect.stringMatching(/^file.toml:3: /)]);
  document.set("a.b", "x", 4);
  expect(String(document)).toBe("[a.b]\nx = 1\noops\n[a]\nb = 2\n[a.b]\nx = 4\n");
});

test("a file with an open quote is not edited, since the server would not see the edit", () => {
  expect(() => read("[t]\nname = Bob's\nx = 1\n").set("t", "x", 2)).toThrow(
    /file.toml:2: a quote or bracket/,
  );
});

test("new keys and tables follow the file's line ends, and a float stays one", () => {
  const document = read("[t]\r\nspeed = 1.0 # fast");
  document.set("t", "speed", 2);
  document.set("t", "name", "x");
  document.set("u.v", "pins", ["a"]);
  expect(String(document)).toBe("[t]\r\nspeed = 2.0 # fast\r\nname = 'x'\r\n\r\n[u.v]\r\npins = ['a']\r\n");
});

test("an edit of a generated file changes its own value and no other byte", async () => {
  const scalar = fc.oneof(
    fc.boolean(),
    fc.integer(),
    fc.string(),
    fc.string({ unit: "grapheme" }),
    fc.constant("a\r\n'\\"),
  );
  const value = fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }));
  const layout = fc.record({
    ending: fc.constantFrom("\n", "\r\n"),
    gap: fc.constantFrom("", " ", "\t "),
    trail: fc.constantFrom("", "  ", " # it's [x] = y"),
    encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
    bom: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.array(value, { minLength: 1 }),
    fc.nat(),
    value,
    layout,
    async (values, pick, next, form) => {
      const { ending, gap, trail } = form;
      const fileOf = (all: typeof values) => {
        const lines = all.flatMap((each, index) => [
          `[t.${index}]${trail}`,
          `${gap}key${gap}=${gap}${formatModValue(each)}${trail}`,
        ]);
        return encodeText({ ...form, text: lines.join(ending) });
      };
      const index = pick % values.length;
      const file = await openModFile({ read: async () => fileOf(values), write: async () => undefined }, "f");
      expect(file.document.get(`t.${index}`, "key")).toEqual(values[index]);
      file.document.set(`t.${index}`, "key", next);
      expect(file.bytes()).toEqual(fileOf(values.with(index, next)));
    },
  );
  await fc.assert(property, { numRuns: process.env.THOROUGH ? 200 : 50 });
});

test("any text can be read", () => {
  const text = fc.string({ unit: fc.constantFrom(..."[]{}='\"#,\\\r\n a1."), maxLength: 60 });
  fc.assert(fc.property(text, (each) => String(read(each)) === each));
});

describe.runIf(process.env.REFERENCE_DATA)("real files", () => {
  test("every value takes an edit with all other bytes unchanged, in either TOML editor", () => {
    const folder = join(process.env.REFERENCE_DATA ?? "", "real");
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith(".toml"),
    );
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) {
      const text = readFileSync(join(folder, name), "utf8");
      expect(read(text).warnings).toEqual([]);
      for (const [table, key] of [...read(text).tables].flatMap(([table, keys]) =>
        [...keys.keys()].map((key) => [table, key] as const),
      )) {
        const [dialect, standard] = [read(text), new TomlDocument(text)];
        const path = [...table.split("."), key];
        expect(dialect.get(table, key)).toEqual(standard.get(path));
        const old = standard.sourceOf(path) ?? "";
        dialect.set(table, key, 987654321);
        standard.set(path, 987654321);
        expect(dialect.get(table, key)).toBe(987654321);
        for (const edited of [dialect, standard])
          expect(String(edited).replace("987654321", () => old)).toBe(text);
      }
    }
  });
});
