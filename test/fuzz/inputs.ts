import fc from "fast-check";

/** What parsers trip over: their own punctuation, odd characters, extreme numbers and the names of built-ins. */
const TRIPWIRES = [
  ...`"'\\{}[]()<>,:;=#@%$.+-*/|?! \t\r\n`,
  ...["\0", "\uFEFF", "\uD800", "\u2028", "\u200B", "İ", "😀", "\r\n", "//", "/*", '\\"', "\\u0000"],
  ...["0", "-0", "-1", "1.5", "1e999", "4294967296", "9".repeat(20), "9".repeat(400), "NaN", "Infinity"],
  ...["null", "true", "[]", "{}", '""', "__proto__", "constructor", "toString", '{"toString":1}'],
];

/** A quoted text, a word or a number. */
const TOKEN = /"[^"\n]*"|[\w.]+/g;

const change = fc.record({
  kind: fc.constantFrom("insert", "swap", "swap", "cut", "repeat", "end"),
  at: fc.nat(),
  length: fc.integer({ min: 1, max: 12 }),
  text: fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...TRIPWIRES) }, fc.string({ unit: "binary" })),
});

type Change = typeof change extends fc.Arbitrary<infer Value> ? Value : never;

function apply(input: string, { kind, at, length, text }: Change, repeats: number) {
  const from = at % (input.length + 1);
  const put = (start: number, end: number, middle: string) =>
    input.slice(0, start) + middle + input.slice(end);
  if (kind === "insert") return put(from, from, text);
  if (kind === "cut") return put(from, from + length, "");
  if (kind === "end") return input.slice(0, from);
  if (kind === "repeat")
    return put(from, from, (length > 6 ? text : input.slice(from, from + length)).repeat(repeats));
  const tokens = [...input.matchAll(TOKEN)];
  const token = tokens[at % tokens.length];
  return token ? put(token.index, token.index + token[0].length, text) : text;
}

/** Good inputs with a few things wrong. Many `repeats` find the patterns that backtrack and the recursion that overflows. */
export function damaged(samples: readonly string[], repeats: number, longest: number) {
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(change, { minLength: 1, maxLength: 4 }))
    .map(([sample, changes]) =>
      changes.reduce((input, each) => apply(input, each, repeats).slice(0, longest), sample),
    );
}
