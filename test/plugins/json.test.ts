import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isRefusal } from "../../src/core/refusal.ts";
import { differences } from "../../src/formats/json/differences.ts";
import { JsonDocument, parseValue } from "../../src/formats/json/document.ts";
import { withValue } from "../../src/formats/json/edits.ts";
import { findKey, handleOf } from "../../src/formats/json/keys.ts";
import { maskedFile } from "../../src/formats/json/masking.ts";
import type { JsonNode } from "../../src/formats/json/node.ts";
import { jsonFor, vectorOf } from "../../src/formats/json/values.ts";
import { encodeText } from "../../src/formats/text-file.ts";

const parse = (file: string | Buffer) => JsonDocument.parse(file, "test.json");
const leavesOf = ({ root }: JsonDocument) => [...root.descendants()].filter((node) => !node.isContainer);

/** As `/config set` does it. */
function set(file: string | Buffer, key: string, typed: string) {
  const document = parse(file);
  const node = findKey(document.root, key);
  return withValue(document, node.path, jsonFor(node, typed));
}

/** What to type for a node, and how the file must then spell it. */
function editOf(node: JsonNode): [typed: string, spelled: string] {
  if (vectorOf(node)) return ["1, 2, 3", '"1 2 3"'];
  if (node.kind === "number") return ["77", /^-?\d+$/.test(node.raw) ? "77" : "77.0"];
  return node.kind === "string" ? ['né "so"', '"né \\"so\\""'] : ["true", "true"];
}

const layout = fc.record({
  indent: fc.constantFrom("", "  ", "    ", "\t"),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  end: fc.constantFrom("", "\n", " // saved by hand\n"),
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be" as const),
  bom: fc.boolean(),
});
const key = fc.oneof(
  fc.string({ unit: "grapheme", maxLength: 6 }),
  fc.constantFrom("a", "a.b", "b", "A", "0", "1. Rate:"),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.string({ unit: "grapheme" }),
      fc.integer(),
      fc.boolean(),
      fc.constantFrom(null, "§1.0§", "§76561198000000001§", "§1E+3§"),
    ),
    fc.array(tie("value"), { maxLength: 4 }),
    fc.dictionary(key, tie("value"), { maxKeys: 4 }),
  ),
}));
const tree = fc.dictionary(key, value, { minKeys: 1, maxKeys: 5 });

/** Text between § is written without quotes, for numbers that JavaScript would spell otherwise. */
function saved(
  root: unknown,
  { indent, lineEnd, end, encoding, bom }: typeof layout extends fc.Arbitrary<infer L> ? L : never,
) {
  const text = JSON.stringify(root, null, indent).replace(/"§([\d.E+]+)§"/g, "$1");
  return encodeText({ text: (text + end).replaceAll("\n", lineEnd), encoding, bom });
}

describe("over generated files", () => {
  test("an edit gives the very file that would have been saved with that value", () => {
    fc.assert(
      fc.property(tree, layout, fc.nat(), (root, how, pick) => {
        const file = saved(root, how);
        const document = parse(file);
        const leaves = leavesOf(document);
        const leaf = leaves[pick % leaves.length];
        if (!leaf) return;
        const [typed, spelled] = editOf(leaf);
        const wanted = structuredClone(root);
        const parent = leaf.path.slice(0, -1).reduce((inner, step) => Reflect.get(inner, step), wanted);
        Object.defineProperty(parent, leaf.key, {
          value: leaf.kind === "number" ? `§${spelled}§` : JSON.parse(spelled),
        });
        expect(set(file, handleOf(document.root, leaf, 100), typed).equals(saved(wanted, how))).toBe(true);
      }),
    );
  });

  test("adding a key or removing a value makes that one difference", () => {
    fc.assert(
      fc.property(tree, layout, fc.nat(), (root, how, pick) => {
        const document = parse(saved(root, how));
        const changed = (file: Buffer) =>
          [...differences(document.root, parse(file).root)].map(({ path }) => path);
        expect(changed(withValue(document, ["a new key"], '{"x": [1.0]}'))).toEqual([["a new key"]]);
        const all = [...document.root.descendants()];
        const { path, parent } = all[pick % all.length] ?? expect.unreachable();
        expect(changed(withValue(document, path, undefined))).toEqual([
          parent?.kind === "list" ? parent.path : path,
        ]);
      }),
    );
  });

  test("any text is read as JSON.parse reads it, or refused with a line and a column", () => {
    const piece = fc.constantFrom(
      ...'{}[],:"\\\n -.01eaé',
      '"a"',
      "true",
      "null",
      "/*",
      "*/",
      "//",
      "\\u00e9",
    );
    fc.assert(
      fc.property(fc.oneof(fc.string({ unit: piece, maxLength: 14 }), fc.json()), (text) => {
        const read = (work: () => unknown) => {
          try {
            return { value: work() };
          } catch (error) {
            return { error };
          }
        };
        const [ours, theirs] = [read(() => parse(text).root.value), read(() => JSON.parse(text))];
        const plain = (each: unknown) =>
          JSON.stringify(each, (_, at) => (typeof at === "bigint" ? Number(at) : at));
        if ("value" in theirs) expect(plain(ours.value)).toBe(plain(theirs.value));
        else if ("error" in ours)
          expect(isRefusal(ours.error) && ours.error.message).toMatch(/line \d+, column \d+/);
      }),
      { numRuns: 2000 },
    );
  });
});

test.each([
  ['{"a.b": 1, "a": {"b": 2}}', "a.b", "9", '{"a.b": 9, "a": {"b": 2}}'],
  ['{"Items": [{"Id": 1}]}', "items[0].id", "76561198000000001", '{"Items": [{"Id": 76561198000000001}]}'],
  ['{"at": "1 2 3"}', "at", '{"x": 4, "y": 5.5, "z": 6}', '{"at": "4 5.5 6"}'],
  ['{"at": {"x": 1.0, "y": 2.0, "z": 3.0}}', "at", "4 5.5 -6", '{"at": {"x": 4.0, "y": 5.5, "z": -6.0}}'],
  ['{"Name": "x"}', "Name", "true", '{"Name": "true"}'],
  [
    '{\r\n\t"L": [\r\n\t\t"a"\r\n\t]\r\n}',
    "L",
    '["b","c"]',
    '{\r\n\t"L": [\r\n\t\t"b",\r\n\t\t"c"\r\n\t]\r\n}',
  ],
])("in %j, %s takes %s", (file, typedKey, typed, wanted) => {
  expect(String(set(file, typedKey, typed))).toBe(wanted);
});

test.each([
  ["5", "1.5"],
  ["5", "1,000"],
  ["5", "99999999999999999999"],
  ["1.0", "1,5"],
  ["true", "maybe"],
  ['"1 2 3"', "1 2"],
  ["[1]", '["one"]'],
])("a key that holds %s does not take %s", (held, typed) => {
  expect(() => jsonFor(parseValue(held), typed)).toThrow(/raw:true/);
});

test("ids that a double cannot tell apart differ, with or without a point", () => {
  const differ = (a: string, b: string) => [...differences(parseValue(a), parseValue(b))].length > 0;
  expect(differ("76561198000000001.0", "76561198000000002.0")).toBe(true);
  expect(differ("76561198000000001.0", "76561198000000001")).toBe(false);
});

test("secrets are known by their key or by their look, and what is only about them is shown", async () => {
  const hook = "https://discord.com/api/webhooks/1/abc";
  const file = {
    SteamAPIKey: "k",
    MySQL: { Password: "p", User: "u" },
    Tokens: ["t"],
    Log: hook,
    "Webhook title": "Hi",
    Token: "",
  };
  expect(JSON.parse(String(await maskedFile(parse(JSON.stringify(file)).root)))).toEqual({
    ...{ SteamAPIKey: "[secret]", MySQL: { Password: "[secret]", User: "u" }, Tokens: ["[secret]"] },
    ...{ Log: "[secret]", "Webhook title": "Hi", Token: "" },
  });
});

describe.runIf(process.env.REFERENCE_DATA)("real files", () => {
  test("every value of every valid one takes an edit with all other bytes unchanged", () => {
    const folder = join(process.env.REFERENCE_DATA ?? "", "real");
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith(".json"),
    );
    const refused: string[] = [];
    for (const name of names) {
      const file = readFileSync(join(folder, name));
      try {
        JSON.parse(String(file));
      } catch {
        expect(() => parse(file)).toThrow(/^test\.json, line \d+, column \d+: expected a comma/);
        refused.push(name);
        continue;
      }
      const document = parse(file);
      const added = withValue(document, [document.root.kind === "list" ? document.root.size : "added"], "1");
      expect(Object.keys(JSON.parse(String(added)))).toHaveLength(document.root.size + 1);
      for (const leaf of leavesOf(document)) {
        const [typed, spelled] = editOf(leaf);
        const edited = set(file, handleOf(document.root, leaf, 1000), typed);
        const wanted = Buffer.concat([
          file.subarray(0, leaf.start),
          Buffer.from(spelled),
          file.subarray(leaf.end),
        ]);
        expect(edited.equals(wanted), `${name}: ${leaf.path}`).toBe(true);
        expect(leaf.path.reduce((inner, step) => inner[step], JSON.parse(String(edited)))).toEqual(
          JSON.parse(spelled),
        );
      }
    }
    expect({ some: names.length > 20, refused }).toEqual({
      some: true,
      refused: [expect.stringContaining("Blacklist")],
    });
  });
});
