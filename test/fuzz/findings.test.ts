import { expect, test } from "vitest";
import { parseWhen } from "../../src/services/announcements/when.ts";
import { TARGETS } from "./targets.ts";

const ID = "76561198000000001";
const HUGE = "9".repeat(400);
const read = (name: string, text: string) => TARGETS[name].parse(text);
const altered = (name: string, from: string, to: string) =>
  read(name, TARGETS[name].samples.at(-1).replace(from, to));

test("a cron range is not written out before it is checked, and a repeated one counts once", () => {
  expect(() => read("an announcement's time", "0 1-4294967296 * * *")).toThrow(
    "no number in it may be above 59",
  );
  const all = Array(16).fill("0-23").join();
  const { recurrence } = parseWhen(`${all} ${all} ${all} * * *`, new Date(0), "UTC");
  expect(recurrence.next(new Date(0))).toEqual(new Date(1000));
});

test("a table where text belongs is a fault with a place", () => {
  expect(JSON.stringify(altered("garrison.toml", "100000000000000010", "{}"))).toContain(
    "must be a Discord id",
  );
  expect(altered("Player Ranks' data", '"Admin": false', '"Admin": {"toString":1}')).toMatchObject([
    { admin: false },
  ]);
});

test("a number that is none is left out", () => {
  expect(altered("a console line", "1.5", HUGE)).toBeUndefined();
  expect(altered("serverinfo", "2026", `2026${HUGE}`)).toMatchObject({ players: 1, wipedAt: undefined });
  expect(() => altered("Minecraft's players", "20", HUGE)).toThrow("player list");
  expect(altered("Schedule I's information", "01:02", '"01:02')).toMatchObject({ uptimeSeconds: undefined });
  expect(() => altered("Schedule I's information", "1/16", "1/:")).toThrow("server information");
  expect(altered("SteamCMD's app info", "1797840000", "1e999")).toEqual({ id: "5", at: undefined });
});

// Each of these took time by the square of its length. At this length that would be hours.
test("a long run of one character is read in one pass", () => {
  const run = (piece: string) => piece.repeat(2_000_000);
  expect(read("a start script", `${run("\n")}x +rcon.port 5`)).toMatchObject([{ port: 5 }, {}]);
  expect(read("users.cfg", `ownerid ${ID} "${run(" ")}"`)).toEqual(new Set([ID]));
  expect(read("Steam's manifest", `"AppState" { "a${run('\\"')}`)).toBeUndefined();
  expect(JSON.stringify(read("garrison.toml", `[${"a.".repeat(20_000)}a]`))).toContain("up to 32 levels");
  expect(() => read("Minecraft's players", run("4"))).toThrow("player list");
});
