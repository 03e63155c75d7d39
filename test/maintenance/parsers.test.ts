import fc from "fast-check";
import { DateTime } from "luxon";
import { expect, test } from "vitest";
import { convertConfig } from "../../src/cli/import/tools.ts";
import { isRefusal } from "../../src/core/refusal.ts";
import { parseWallTime } from "../../src/formats/date-time.ts";
import { findKeyValues, valueAt } from "../../src/formats/key-values.ts";
import { editLines, readLines, SERVER_CFG, SHELL_VARIABLES } from "../../src/formats/line-settings.ts";
import { parseScheme } from "../../src/formats/update-scheme.ts";
import { parseWeekdayRule } from "../../src/formats/weekday-rule.ts";
import { editsFor, switchesIn } from "../../src/games/rust/world-settings.ts";
import { matchesDataPath } from "../../src/orchestrator/wipe/targets.ts";
import { tokenize } from "../../src/practice/tokenize.ts";
import { parseSeed } from "../../src/services/wipes/wishes.ts";
import { parseAppInfo } from "../../src/sources/steamcmd.ts";

const TODAY = DateTime.fromISO("2027-01-10T12:00", { zone: "utc" });
const TARGET = { id: "main", hasHost: false, hasForceWipe: false, timezone: "UTC", now: TODAY.toJSDate() };
const PIECES = [
  ...[
    '"',
    "\\",
    "{",
    "}",
    "\n",
    "\r\n",
    " ",
    "=",
    "+",
    "(",
    ")",
    "*",
    "/",
    ":",
    "#",
    "$",
    "`",
    "05",
    "12",
    "2027",
  ],
  ...["oxide", "server", "server.seed ", '"branches"', "every ", "thursday ", "19:00", " from "],
];
const awkward = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: "binary", maxLength: 3 })), { maxLength: 20 })
  .map((parts) => parts.join(""));

test.each(
  Object.entries({
    ...{ parseScheme, parseWeekdayRule, parseAppInfo, parseSeed, switchesIn },
    parseWallTime: (text: string) => parseWallTime(text, TODAY),
    matchesDataPath: (text: string) => matchesDataPath(text, text),
    convertConfig: (text: string) => convertConfig(text, "a.json", TARGET),
  }),
)("%s gives a value or a refusal for any text", (_, parse) => {
  fc.assert(
    fc.property(awkward, (text) => {
      try {
        parse(text);
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
    }),
  );
});

test("a pattern with many stars is matched at once", () => {
  expect(matchesDataPath(`${"a*".repeat(200)}b`, "a".repeat(250))).toBe(false);
  expect(["Kits/a.json", "Kits", "KitsOld/a.json"].map((path) => matchesDataPath("K*ts/", path))).toEqual([
    true,
    true,
    false,
  ]);
});

test("a hostname of any text is one argument on one new line of server.cfg, and can be taken out again", () => {
  fc.assert(
    fc.property(awkward, awkward, (other, hostname) => {
      const before = `${other}\n`;
      const edited = editLines(before, SERVER_CFG, editsFor({ hostname }));
      const [name, ...args] = tokenize(edited.slice(before.length).trim());
      expect([edited.startsWith(before), name, args.length <= 1]).toEqual([true, "server.hostname", true]);
      expect(edited.slice(before.length).trim()).not.toMatch(/[\r\n]/);
      expect(editLines(edited, SERVER_CFG, { "server.hostname": null })).toBe(before);
    }),
  );
});

test("a shell variable reads back as it was written", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const value = text.replace(/[\r\n\u2028\u2029]/g, "");
      const edited = editLines('seed="1" # ours\n', SHELL_VARIABLES, { seed: value });
      expect(readLines(edited, SHELL_VARIABLES).get("seed")).toBe(value);
    }),
  );
});

test("a value of KeyValues reads back among noise, and a block that is cut off is none", () => {
  fc.assert(
    fc.property(fc.string(), (value) => {
      const text = `Loading "Steam...\n"AppState"\n{\n\t"Inner" { "Key" "${value.replace(/["\\]/g, "\\$&")}" }\n}`;
      expect(valueAt(findKeyValues(text, "AppState"), "inner", "key")).toBe(value);
      expect(findKeyValues(text.slice(0, -1), "AppState")).toBeUndefined();
    }),
  );
});

test("a date reads back in ISO and with dots, and with slashes is never read wrongly", () => {
  const dates = fc.date({ min: new Date("2027-02-01"), max: new Date("2030-01-01"), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => {
      const at = DateTime.fromJSDate(date, { zone: "utc" }).startOf("minute");
      const read = (format: string) => parseWallTime(at.toFormat(`${format} H:mm`), TODAY);
      expect([read("yyyy-MM-dd"), read("d.M.yyyy")]).toEqual([at.toMillis(), at.toMillis()]);
      if (at.day > 12 || at.day === at.month) expect(read("MM/dd/yyyy")).toBe(at.toMillis());
      else expect(() => read("MM/dd/yyyy")).toThrow(/ or /);
    }),
  );
});

test("a value of any kind under any known key is carried over or named", () => {
  const keys = [
    "Daily restarts",
    "CountdownMinutes",
    "NextWipeSeed",
    "NextWipeDeletePluginDatafiles",
    "CustomWipeDay",
    "CustomWipeTime",
    "UseScheme",
    "SchemeFile",
  ];
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 2 })), (values) => {
      const text = JSON.stringify({ ...values, CheckIntervalMinutes: 5, Other: 1 });
      expect([...convertConfig(text, "a.json", TARGET).conversion.left.values()].flat()).toContain("Other");
    }),
  );
});
