import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatRemark, loadSettings, readSettings } from "../../src/formats/settings/load.ts";
import { setting, table } from "../../src/formats/settings/schema.ts";
import { choice, flag, integer } from "../../src/formats/settings/types.ts";
import { TomlDocument } from "../../src/formats/toml/document.ts";
import { TomlSyntaxError } from "../../src/formats/toml/parse.ts";
import { tempFolder } from "../support/scope.ts";

const schema = table(
  { comment: "An add-on." },
  {
    general: table(
      {
        comment: "The basics.",
        normalize: (values) => ({ ...values, least: Math.min(values.least, values.most) }),
        validate: ({ enabled, most }) =>
          enabled && most === 0 ? [{ path: ["most"], message: "cannot be 0 while enabled" }] : [],
      },
      {
        enabled: setting(flag, { comment: "Whether it runs.", default: true }),
        mode: setting(choice(["quiet", "loud"]), { comment: "How it runs.", default: "quiet" }),
        least: setting(integer(0, 99), { comment: "The fewest.", default: 1 }),
        most: setting(integer(0, 99), { comment: "The most.", default: 5, aliases: ["limit"] }),
      },
    ),
  },
);

describe("typed settings", () => {
  test("a missing file is created with comments and defaults, in the schema's order", async () => {
    const path = join(await tempFolder(), "new", "addon.toml");
    const report = await loadSettings(schema, path, { create: true });
    expect(report).toMatchObject({
      created: true,
      needsSave: false,
      value: { general: { enabled: true, most: 5 } },
    });
    expect(await readFile(path, "utf8")).toContain(
      '# The basics.\n[general]\n# Whether it runs.\nenabled = true\n# How it runs.\nmode = "quiet"\n',
    );
  });

  test("loading reports what was missing, aliased and normalised, and saving mends it around the comments", async () => {
    const path = join(await tempFolder(), "addon.toml");
    await writeFile(path, '# Mine\r\n[general]\r\nmode = " LOUD " # keep\r\nleast = 9\r\nlimit = 3\r\n');
    const report = await loadSettings(schema, path, { save: true });
    expect(report).toMatchObject({
      created: false,
      value: { general: { enabled: true, mode: "loud", least: 3, most: 3 } },
      missing: ["general.enabled"],
      aliased: [{ key: "general.limit", line: 5 }],
      normalized: [{ key: "general.mode" }, { key: "general.least" }],
    });
    expect(await readFile(path, "utf8")).toBe(
      '# Mine\r\n[general]\r\nmode = "loud" # keep\r\nleast = 3\r\nmost = 3\r\n# Whether it runs.\r\nenabled = true\r\n',
    );
    expect((await loadSettings(schema, path)).needsSave).toBe(false);
  });

  test("an invalid file gives no value, names every fault, and is not written", async () => {
    const path = join(await tempFolder(), "addon.toml");
    const text = '[general]\nmode = "lound"\nmost = 100\nenabeld = true\n';
    await writeFile(path, text);
    const { value, invalid } = await loadSettings(schema, path, { save: true });
    expect(value).toBeUndefined();
    expect(invalid.map(formatRemark)).toEqual([
      `${path}:2: general.mode: cannot be "lound". Did you mean "loud"?`,
      `${path}:3: general.most: must be a whole number from 0 to 99.`,
      `${path}:4: general.enabeld: is not a known key. Did you mean "enabled"?`,
    ]);
    expect(await readFile(path, "utf8")).toBe(text);
  });

  test("a rule may span keys", () => {
    expect(readSettings(schema, "[general]\nmost = 0", "f").invalid).toMatchObject([
      { line: 2, message: "cannot be 0 while enabled" },
    ]);
  });
});

describe("the document API", () => {
  const text =
    '# Rules\n\n# First\n[rule.one]\nsize = 1.0  # metres\n\n# Second\n[rule."two words"]\nid = 76561190000000001\n';

  test("named tables are listed, added, changed, renamed and removed, and other comments stay", () => {
    const document = new TomlDocument(text);
    expect(document.tableNames(["rule"])).toEqual(["one", "two words"]);
    expect(document.get(["rule", "two words", "id"])).toBe(76561190000000001n);
    document.set(["rule", "one", "size"], 2);
    document.addTable(["rule", "three"], ["Third"]);
    document.set(["rule", "three", "path"], "C:\\rust");
    document.remove(["rule", "two words"]);
    document.rename(["rule", "one"], "first");
    expect(document.comments(["rule", "first"])).toEqual(["First"]);
    expect(String(document)).toBe(
      "# Rules\n\n# First\n[rule.first]\nsize = 2.0  # metres\n\n\n# Third\n[rule.three]\npath = 'C:\\rust'\n",
    );
  });

  test("whatever is set under whatever key reads back, and the rest is untouched", () => {
    const word = fc.string({ unit: "grapheme" });
    const value = fc.oneof(
      word,
      fc.string({ unit: "binary-ascii" }),
      fc.integer(),
      fc.boolean(),
      fc.array(word),
    );
    fc.assert(
      fc.property(word, word, value, (name, key, set) => {
        const document = new TomlDocument(text);
        document.set(["added", name, key], set);
        expect(new TomlDocument(String(document)).get(["added", name, key])).toEqual(set);
        expect(String(document).startsWith(text)).toBe(true);
      }),
    );
  });

  test("any text either parses or gets an error with its line", () => {
    const piece = fc.constantFrom(
      "[",
      "]",
      "a",
      ".",
      "=",
      '"',
      "'",
      "\n",
      "\r",
      "1",
      "{",
      "}",
      ",",
      "#",
      "\\",
      " ",
      "__proto__",
    );
    fc.assert(
      fc.property(fc.string({ unit: piece, maxLength: 25 }), (typed) => {
        try {
          return String(new TomlDocument(typed)) === typed;
        } catch (error) {
          return error instanceof TomlSyntaxError && error.line >= 1;
        }
      }),
      { numRuns: 2000 },
    );
  });
});
