import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Interest, members } from "../../src/formats/json-skim/interest.ts";
import { JsonSkimmer } from "../../src/formats/json-skim/skimmer.ts";

const ROOMY = { depth: 1000, values: 1e6 };

function skim(text: string, interest: Interest = "scalar", limits = ROOMY) {
  const skimmer = new JsonSkimmer(Buffer.from(text), limits);
  const skimmed = skimmer.skim(interest);
  skimmer.expectEnd();
  return skimmed;
}

const digestOf = (text: string) => Object.values(skim(text).digest).join();
const values = fc.jsonValue({ stringUnit: "binary" });

test("it takes what JSON.parse takes, also with a character added or lost", () => {
  const outcomeOf = (parse: () => unknown) => {
    try {
      return parse();
    } catch (error) {
      return error.name;
    }
  };
  const damage = fc.constantFrom("", ...'",[]{}\\: \u00a0\n\0\x1f\x7f0-.e+ut');
  fc.assert(
    fc.property(
      fc.oneof(values, fc.jsonValue()),
      fc.nat(2),
      fc.nat(),
      fc.nat(1),
      damage,
      (value, indent, place, lost, added) => {
        const whole = JSON.stringify(value, null, indent);
        const at = place % whole.length;
        // Where the damage splits a surrogate pair, the bytes hold what takes its place.
        const damaged = Buffer.from(whole.slice(0, at) + added + whole.slice(at + lost)).toString();
        for (const text of [whole, damaged]) {
          const parsed = outcomeOf(() => JSON.parse(text));
          expect(outcomeOf(() => skim(text, "whole").value)).toEqual(parsed);
          expect(outcomeOf(() => skim(text).raw.toString())).toBe(
            parsed === "SyntaxError" ? parsed : text.trim(),
          );
        }
      },
    ),
    { numRuns: 2000 },
  );
});

test.each([
  "01",
  "1.",
  ".5",
  "-",
  "+1",
  "1e",
  "tru",
  "nul l",
  '"\\x"',
  '"\\u12"',
  '"a\tb"',
  '"a\\',
  "{,}",
  '{"a"}',
  "[1,]",
  "",
])("%j is not JSON", (text) => expect(() => skim(`[${text}${text && "]"}`)).toThrow(SyntaxError));

test.each([
  ["[[[[", "depth"],
  ["[1,2,3,4,5,", "values"],
])("it stops at %s", (text, limit) => {
  expect(() => skim(text, "scalar", { depth: 3, values: 5 })).toThrow(expect.objectContaining({ limit }));
});

test("only what is of interest is built", () => {
  const interest = members({ a: "scalar", b: members({ c: "whole" }, "scalar"), d: members({}) });
  expect(skim('{"\\u0061":[1],"x":1,"b":{"c":{"k":[2]},"y":{"z":3}},"d":"text"}', interest).value).toEqual({
    a: [],
    b: { c: { k: [2] }, y: {} },
    d: "text",
  });
});

test("an element that follows ones much like it reads as it does alone", () => {
  const interest = members({ a: "scalar", b: members({ a: "whole" }), "": "caseless" });
  const leaf = fc.constantFrom(1, 12, 1.5, "", "x", "X", "xxxxxxx", null, [], [1]);
  const of = (value) => fc.dictionary(fc.constantFrom("a", "b", "c", ""), value, { noNullPrototype: true });
  fc.assert(
    fc.property(
      fc.array(of(fc.oneof(leaf, of(leaf))), { minLength: 10, maxLength: 20 }),
      fc.nat(1),
      (elements, indent) => {
        const together = [
          ...new JsonSkimmer(Buffer.from(JSON.stringify(elements, null, indent)), ROOMY).elements(
            interest,
            1000,
          ),
        ];
        expect(together).toHaveLength(elements.length);
        for (const { raw, ...read } of together)
          expect(skim(raw.toString(), interest)).toEqual({ ...read, raw: expect.anything() });
      },
    ),
  );
});

test("what an element repeats counts towards its limit of values", () => {
  const skimmer = new JsonSkimmer(Buffer.from('[{"a":[1,2],"b":1},{"a":[1,2],"b":[1]}]'), {
    depth: 9,
    values: 5,
  });
  const elements = skimmer.elements(members({}), 5);
  elements.next();
  expect(() => elements.next()).toThrow(expect.objectContaining({ limit: "values" }));
});

describe("a digest", () => {
  test("is the same whatever the spacing, the escapes, the order of keys and the interest", () => {
    const reversed = (_: string, value: unknown) =>
      value && typeof value === "object" && !Array.isArray(value)
        ? Object.fromEntries(Object.entries(value).reverse())
        : value;
    const escaped = (text: string) =>
      text.replace(
        /[^\0-~]|[x-z+](?!\d)/g,
        (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
      );
    fc.assert(
      fc.property(values, (value) => {
        const respelt = escaped(JSON.stringify({ value, more: 1 }, reversed, 2));
        expect(skim(respelt, members({ value: members({}) })).digest).toEqual(
          skim(JSON.stringify({ value, more: 1 })).digest,
        );
      }),
    );
    expect(["1.0", "1e0", "10E-1"].map(digestOf)).toEqual(Array(3).fill(digestOf("1")));
  });

  test("tells apart values that are nearly alike", () => {
    const texts = [
      ...[
        "[1,2]",
        "[2,1]",
        "[12]",
        '["1",2]',
        "[[1],2]",
        "[[1,2]]",
        "[null]",
        '["null"]',
        "[[]]",
        "[{}]",
        "[true]",
        "[false]",
      ],
      ...[
        '{"a":1,"z":2}',
        '{"b":1,"z":2}',
        '{"a":2,"z":1}',
        '{"a":{"z":1}}',
        '{"z":{"a":1}}',
        '{"a":{},"z":1}',
      ],
      ...["[0.1]", "[0.10000000000000000001]", "[76561198000000001]", "[76561198000000002]"],
      ...[
        '["ab","c"]',
        '["a","bc"]',
        '[""]',
        '["",""]',
        '["\\u0000"]',
        '["\\ud800"]',
        '["\\ud801"]',
        '["\\ufffd"]',
      ],
    ];
    expect(new Set(texts.map(digestOf)).size).toBe(texts.length);
  });

  test.each([
    ["two numbers", (x, y) => `{"x":${x},"y":${y}}`],
    ["two texts", (x, y) => `{"p":{"x":"id-${x}"},"q":{"x":"id-${y}"}}`],
    ["one text", (x, y) => `["${String(x).padStart(4)}${String(y).padStart(4)}"]`],
  ])("of values that differ in %s collides in one lane only by chance, and never in two", (_, spell) => {
    const digests = Array.from(
      { length: 300 * 300 },
      (_, n) => skim(spell(n % 300, Math.floor(n / 300))).digest,
    );
    const collisions = (pick) => digests.length - new Set(digests.map(pick)).size;
    // Chance makes one in 32 bits.
    for (const lane of "abc") expect(collisions((digest) => digest[lane])).toBeLessThan(7);
    for (const [one, other] of ["ab", "ac", "bc"])
      expect(collisions((digest) => `${digest[one]} ${digest[other]}`)).toBe(0);
  });
});
