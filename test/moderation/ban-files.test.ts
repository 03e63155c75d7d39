import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { CONSOLE } from "../../src/core/actor.ts";
import { isRefusal } from "../../src/core/refusal.ts";
import { readBanFile } from "../../src/services/ban-lists/ban-file.ts";
import { writeBansCfg } from "../../src/services/ban-lists/bans-cfg.ts";
import { writeBansCsv } from "../../src/services/ban-lists/bans-csv.ts";
import type { Case } from "../../src/services/cases/case.ts";

const ID = "76561190000000001";
const END = new Date("2031-01-31T12:00:00Z");
const BAN = { player: { id: ID, name: "Bo, Jr" }, reason: "cheating", until: END };
const read = (text: string | Buffer, name = "bans.csv") => readBanFile(name, Buffer.from(text));
const CSV = `steam_id,name,reason,expires\r\n${ID},"Bo, Jr",cheating,2031-01-31T12:00:00Z\r\n`;

test.each([
  ["bans.cfg", `banid ${ID} "Bo, Jr" "cheating" 1927627200\r\n`],
  ["a commented bans.cfg", `# old\n\n  BANID "${ID}"\t"Bo, Jr"  cheating 1927627200 // why\n`],
  ["CSV", CSV],
  ["UTF-16", Buffer.from(`\uFEFF${CSV}`, "utf16le")],
  [
    "semicolons under a title",
    `sep=;\nOur bans\n\nReason;Steam ID;Player;Until\ncheating;="${ID}";Bo, Jr;2031-01-31 12:00\n;;;\n`,
  ],
  [
    "tabs and milliseconds",
    `id\tSteamID64\tname\tnotes\texpiry\n7\t'${ID}\tBo, Jr\tcheating\t1927627200000\n`,
  ],
  ["a date with dots", CSV.replace("2031-01-31T12:00:00Z", "31.01.2031 12:00")],
  ["a month's name", CSV.replace("2031-01-31T12:00:00Z", '"Jan 31, 2031 12:00 UTC"')],
  ["no headings", `${ID},"Bo, Jr",cheating,2031-01-31 13:00:00 +01:00`],
])("%s reads as the same ban", async (_, text) =>
  expect(await read(text)).toEqual({ bans: [BAN], faults: [] }),
);

test("a line that could be misread is named, and the rest are kept", async () => {
  const rows = ["7.65612E+16,a,b,", `${ID},a,b,01/02/2031`, `${ID},a,b,24`, `${ID},a,b,c,2031-01-01`];
  expect(await read(CSV + rows.join("\n"))).toEqual({
    bans: [BAN],
    faults: [
      /^line 3: .*rounded/,
      /^line 4: the end "01\/02/,
      /^line 5: the end "24"/,
      /^line 6: .*more cells/,
    ].map((fault) => expect.stringMatching(fault)),
  });
  expect(
    await read(`banid ${ID} "a" "ends in \\" 1927627200\nbanid ${ID} "a b" "c\nquit`, "bans.cfg"),
  ).toMatchObject({
    bans: [{ reason: "ends in \\", until: END }],
    faults: [expect.stringMatching(/^line 2/), "line 3: it is not a banid command"],
  });
});

test.each([
  ["", "holds no bans"],
  ["name,reason\nBo,x", "no column of Steam ids"],
  [`steamid,duration\n${ID},7d`, "has the column duration"],
  [`steamid,name\n${ID},"Bo`, "cannot be read as CSV"],
  ["76561190000000100\n76561190000000200\n76561190000000300", "a spreadsheet has rounded them"],
])("%j is refused", (text, cause) => expect(read(text)).rejects.toThrow(cause));

test("a list of too many lines is refused", async () => {
  expect((await read(`${ID}${"\n".repeat(250_000)}`, "bans.csv")).bans).toHaveLength(1);
  await expect(read(`${ID}${"\n".repeat(250_001)}`)).rejects.toThrow("limit of 250,000 lines");
});

test.each([
  ["bans.csv", "steam_id,name,reason,expires\n", `${ID},Bö 🙂,cheating\n`],
  ["bans.cfg", "", `banid ${ID} "Bö 🙂" "cheating" -1\n`],
])("other work goes on while a long %s is read", async (name, heading, row) => {
  const other = vi.fn();
  setImmediate(other);
  const { bans, faults } = await read(heading + row.repeat(30_000), name);
  expect(other).toHaveBeenCalled();
  expect([bans.length, faults]).toEqual([30_000, []]);
  expect(new Set(bans.map(({ player }) => player.name))).toEqual(new Set(["Bö 🙂"]));
});

test("any file gives bans whose ids it holds, or a refusal", async () => {
  const piece = fc.constantFrom(
    ID,
    "banid ",
    "steam_id",
    "expires",
    '"',
    "\\",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "#",
    "-1",
    "2031-01-31",
    "9e99",
    "\0",
  );
  const file = fc.oneof(
    fc.array(piece, { maxLength: 30 }).map((all) => Buffer.from(all.join(""))),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );
  await fc.assert(
    fc.asyncProperty(file, async (bytes) => {
      let ids: string[];
      try {
        ids = (await read(bytes)).bans.map(({ player }) => player.id);
      } catch (error) {
        return isRefusal(error, "invalid_input");
      }
      return ids.every((id) => id === ID);
    }),
    { numRuns: 500 },
  );
});

test("exports read back with exact ids and ends, and no cell is a formula", async () => {
  const id = fc.bigInt(76_561_190_000_000_000n, 76_561_202_255_233_023n).map(String);
  const text = fc
    .array(fc.constantFrom("=", "+", "-", "@", '"', ",", ";", "\\", "é", "x", " y"), { minLength: 1 })
    .map((all) => all.join("").trim());
  await fc.assert(
    fc.asyncProperty(
      id,
      text,
      text,
      fc.constantFrom(END, undefined),
      async (playerId, name, reason, until) => {
        const entry = {
          id: 1,
          at: END,
          playerId,
          playerName: name,
          reason,
          until: until ?? null,
          servers: null,
          actor: { ...CONSOLE, name },
        };
        const csv = await writeBansCsv([entry as Partial<Case> as Case]);
        expect(
          parse(csv, { bom: true })
            .flat()
            .filter((cell) => /^[=+\-@]/.test(cell)),
        ).toEqual([]);
        const ban = { player: { id: playerId, name }, reason, until };
        expect((await read(csv)).bans).toEqual([ban]);
        expect((await read(await writeBansCfg([ban]))).bans).toMatchObject([
          { player: { id: playerId }, until },
        ]);
      },
    ),
  );
});
