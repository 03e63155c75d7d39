import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MINUTE } from "../../src/core/clock.ts";
import { isRefusal } from "../../src/core/refusal.ts";
import { blocksOf, joined, unpacked } from "../../src/formats/gzip-blocks.ts";
import { placeholderFaults } from "../../src/formats/placeholders.ts";
import { readPluginInfo } from "../../src/formats/plugin-source.ts";
import { isNewer } from "../../src/formats/plugin-version.ts";
import { describeProtobuf } from "../../src/formats/protobuf.ts";
import { parseCarbonPlugins, parseOxidePlugins } from "../../src/games/rust/plugin-lists.ts";
import { pluginSource } from "../../src/practice/plugins/source.ts";
import { PluginCatalogue } from "../../src/sources/plugins/catalogue.ts";
import { sameAuthor } from "../../src/sources/plugins/listing.ts";

const infoOf = (source: string | Buffer) => readPluginInfo(Buffer.from(source), "Upload.cs");
const made = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 30 });

async function valueOrRefusal(read: () => unknown) {
  try {
    await read();
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
}

describe("a plugin's source", () => {
  test.each([
    ['[Info("Door", "ann", "1.2.3")]', "1.2.3"],
    ['[Info("Door", "ann", 1.10, ResourceId = 7)]', "1.1.0"],
    ['[Info("Door", "ann", "1.2.3-beta")]', "1.2.0"],
    ['[Info("Door", "ann", "v1.2")]', "0.2.0"],
    ['[Description("A class: of doors"),\r\n Info(\r\n"Door", /* by */ @"ann",\r\n"2.0.1")]', "2.0.1"],
    ['[Info(Version: "3.0.0", Title: nameof(Door), Author: "a" + "nn")]', "3.0.0"],
    ['// [Info("Old", "x", "0.1.0")]\n[Info("Door", "ann", Door.Release)]', "4.5.6"],
  ])("%j is version %s", (attribute, version) => {
    const source = `using A;\n${attribute}\nsealed class Door : RustPlugin { char c = '"'; const string Release = "4.5.6"; }`;
    expect(infoOf(source)).toEqual({ name: "Door", title: "Door", author: "ann", version });
  });

  test("it may be UTF-16, or have a comment in an old code page", () => {
    const source = pluginSource({ name: "Door", version: "1.2.3" });
    expect(infoOf(Buffer.from(`\uFEFF${source}`, "utf16le")).version).toBe("1.2.3");
    expect(infoOf(Buffer.from(`// café\n${source}`, "latin1")).version).toBe("1.2.3");
  });

  test("a large file is read whatever it is made of", () => {
    for (const [opening, filler] of [
      ['"', "\\n"],
      ['@"', '""'],
      ["", "/*"],
      ["[Info(", "a+"],
    ] as const)
      expect(() => infoOf(opening + filler.repeat(4_000_000))).toThrow("Upload.cs is not a plugin");
    const picture = `string a = "${"QUJD".repeat(1_500_000)}";`;
    expect(infoOf(picture + pluginSource({ name: "Door" })).name).toBe("Door");
  });

  test("what was written reads back, and anything else gives a plugin or a refusal", async () => {
    const part = fc.nat(65_535);
    const words = fc.stringMatching(/^[\w(),/[\]'][\w (),/[\]']{0,20}\w$/);
    fc.assert(
      fc.property(
        fc.stringMatching(/^[A-Z]\w{0,20}$/),
        words,
        words,
        fc.tuple(part, part, part),
        (name, title, author, parts) => {
          const info = { name, title, author, version: parts.join(".") };
          expect(infoOf(pluginSource(info))).toEqual(info);
        },
      ),
    );
    const junk = made("[Info(", '"a"', ",", ")]", " class ", "A", ":", '"', "/*", "\\", "\0", "1", "const ");
    await fc.assert(fc.asyncProperty(junk, (source) => valueOrRefusal(() => infoOf(source))));
  });
});

describe("protobuf", () => {
  const varint = (value: bigint): number[] =>
    value < 128n ? [Number(value)] : [Number(value % 128n) + 128, ...varint(value >> 7n)];
  const delimited = (field: number, bytes: number[]) => [
    field * 8 + 2,
    ...varint(BigInt(bytes.length)),
    ...bytes,
  ];
  const linesOf = async (bytes: number[]) =>
    (await describeProtobuf(Buffer.from(bytes), "a.data", { most: 99 })).lines;

  test("ids, texts, fractions and nested messages read back", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
        fc.string({ unit: "grapheme" }),
        async (id, name) => {
          const inner = [...delimited(1, [...Buffer.from(name)]), 16, ...varint(BigInt.asUintN(64, id))];
          expect(await linesOf([...delimited(3, inner), 37, 0, 0, 0xc0, 0x3f])).toEqual([
            ...["3 {", `  1: ${JSON.stringify(name)}`, `  2: ${id}`, "}"],
            "4: 1.5",
          ]);
        },
      ),
    );
  });

  test("any bytes give lines or a refusal", async () => {
    await fc.assert(fc.asyncProperty(fc.uint8Array(), (bytes) => valueOrRefusal(() => linesOf([...bytes]))));
    await expect(linesOf([10, 5, 1])).rejects.toThrow(
      "a.data is not protobuf: it ends in the middle of a value.",
    );
  });
});

test("an edited file shares all untouched blocks with the earlier one, and any file unpacks as it was", async () => {
  const MB = 1024 * 1024;
  const before = Buffer.alloc(3 * MB + 5, "0123456");
  const earlier = blocksOf(before);
  const edited = Buffer.concat([before.subarray(0, MB + 9), Buffer.from("new"), before.subarray(MB + 10)]);
  expect(blocksOf(edited, earlier).filter((block) => earlier.includes(block))).toHaveLength(3);
  for (const after of [edited, before, before.subarray(0, 2 * MB), before.subarray(MB), Buffer.alloc(0)])
    expect((await unpacked(await joined(blocksOf(after, earlier)))).equals(after)).toBe(true);
});

test("placeholders are compared as string.Format reads them", () => {
  const faults = (message: string, original: string) =>
    placeholderFaults(message, original).map(({ effect }) => effect);
  expect(faults("{1,5} {0:N2} {{x}}", "{0} {1}")).toEqual([]);
  expect(faults("{0} {2}", "{0} {1}")).toEqual(["breaks", "loses"]);
  expect(faults("{0", "")).toEqual(["breaks"]);
  expect(faults("{Player}", "{player}")).toEqual(["breaks", "loses"]);
  fc.assert(
    fc.property(made("{", "}", "0", "a", ":", " "), (message) => faults(message, message).length === 0),
  );
});

test("the frameworks' lists give plugins or a refusal", async () => {
  const listing =
    'Listing 2 plugins:\n  01 "A (b)" (1.4.2) by c & d (0.03s) - Ab.cs\n  02 Bad - Failed to compile: x\ny';
  expect(parseOxidePlugins(listing)).toEqual([
    { name: "Ab", state: "loaded", title: "A (b)", version: "1.4.2", author: "c & d" },
    { name: "Bad", state: "failed", error: "Failed to compile: x\ny" },
  ]);
  const junk = made(
    "Listing 1 plugins:",
    "\n  01 ",
    '"a"',
    " (1.0) by ",
    " - ",
    "A.cs",
    "{",
    '"Plugins":[]',
    "}",
  );
  for (const parse of [parseOxidePlugins, parseCarbonPlugins])
    await fc.assert(fc.asyncProperty(junk, (reply) => valueOrRefusal(() => parse(reply))));
});

test("versions compare by number, and authors by any one of their names", () => {
  expect([
    isNewer("1.10.0", "1.9.9"),
    isNewer("v2", "1.9"),
    isNewer("1.2", "1.2.0"),
    isNewer("soon", "1"),
  ]).toEqual([true, true, false, false]);
  expect([sameAuthor("ann/Bob Smith", "bobsmith"), sameAuthor("ann", "anna"), sameAuthor("", "")]).toEqual([
    true,
    false,
    false,
  ]);
});

test("a catalogue is asked no more often than it allows", async () => {
  let now = 0;
  const askedAt: number[] = [];
  const clock = {
    now: () => new Date(now),
    async sleep(ms: number) {
      now += ms;
    },
  };
  const search = async () => {
    askedAt.push(now);
    return [];
  };
  const catalogue = new PluginCatalogue([{ name: "Slow", perMinute: 2, search }], clock);
  for (const name of ["A", "B", "A", "C", "D", "E"]) await catalogue.find({ name });
  expect(askedAt).toEqual([0, 0, MINUTE, MINUTE, 2 * MINUTE]);
});
