import { appendFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { thisSuite } from "../support/scope.ts";
import { type InstalledGame, installedGame, openUpstream, operate } from "../support/upkeep.ts";

const [DATA, BACKUPS] = ["oxide/data/Economy.json", ".garrison/backups/main"];
const scope = thisSuite();
const clock = new TestClock("2027-01-19T04:00:00Z");
let garrison: Garrison;
let game: InstalledGame;

const run = (path: string, given = {}) => operate(garrison, path, { server: "main", ...given });
const say = async (path: string, given = {}) =>
  (await garrison.discord.command(ADMIN, path, { server: "main", ...given })).text;
const stored = () => readdirSync(join(game.directory, BACKUPS));
const toolbox = () => garrison.foundation.fleet.get("main").host?.toolbox ?? expect.unreachable();
const backUp = async () => /The backup (\S+)/.exec((await run("backup create"))?.result ?? "")?.[1] ?? "";

beforeAll(async () => {
  const upstream = await openUpstream(scope);
  game = await installedGame(upstream, "oxide", scope);
  const nested = await installedGame(upstream, "oxide", scope);
  game.write({ [DATA]: "first", "oxide/config/Kits.json": "{}", "oxide/logs/big.txt": "a log" });
  await game.startByHand();
  const servers = {
    main: { ...game.config, backups: { daily: ["05:00"], keep: 2 } },
    nested: { ...nested.config, backups: { directory: "oxide/data/backups" } },
  };
  garrison = await startGarrison({ servers }, { clock }, scope);
});

test("the daily one follows a save, and holds the world and the plugins' files", async () => {
  clock.set("2027-01-19T05:00:00Z");
  expect(await garrison.finished(1)).toMatchObject({ kind: "backup", status: "succeeded" });
  const paths = JSON.parse(game.read(`${BACKUPS}/${stored()[0]}/checksums.json`)).map(
    ({ path }: { path: string }) => path,
  );
  expect(paths).toEqual(
    expect.arrayContaining([DATA, "oxide/config/Kits.json", "server/main/proceduralmap.3500.1337.274.sav"]),
  );
  expect(paths.join()).not.toMatch(/logs|Bundles|\.garrison/);
  expect(await say("backup list")).toContain("Daily");
});

test("one is never made inside what it copies", async () => {
  expect(await run("backup create", { server: "nested" })).toMatchObject({
    status: "failed",
    result: expect.stringContaining("is inside oxide/data"),
  });
});

test("old ones go only after a good one, and a failed one leaves nothing", async () => {
  const [first, second] = [await backUp(), await backUp()];
  const before = stored();
  const full = vi.spyOn(toolbox(), "freeBytes").mockResolvedValue(1024);
  const failed = await run("backup create").finally(() => full.mockRestore());
  expect([failed?.result, stored()]).toEqual([expect.stringContaining("is free"), before]);
  await expect.poll(() => garrison.discord.textIn(CHANNELS.staffLog)).toContain("Backup of main: failed");

  expect(
    (await garrison.discord.confirmed(ADMIN, "operations retry", { id: failed?.id ?? 0 })).text,
  ).toContain("begun again");
  expect(await garrison.finished((failed?.id ?? 0) + 1)).toMatchObject({ status: "succeeded" });
  expect(stored()).toEqual([before[0], second, expect.not.stringMatching(first)]);
});

test("a live one names the files that kept changing", async () => {
  const copy = toolbox().copy.bind(toolbox());
  const busy = vi.spyOn(toolbox(), "copy").mockImplementation(async (...args) => {
    await copy(...args);
    appendFileSync(join(game.directory, "server/main/player.deaths.8.db-wal"), "more");
  });
  const done = await run("backup create").finally(() => busy.mockRestore());
  expect(done?.result).toContain(
    "inconsistent: server/main/player.deaths.8.db, server/main/player.deaths.8.db-wal",
  );
});

test("a damaged one is not restored", async () => {
  const backup = await backUp();
  game.write({ [`${BACKUPS}/${backup}/files/${DATA}`]: "rot!!" });
  expect(await run("backup restore", { backup })).toMatchObject({
    status: "failed",
    result: expect.stringContaining(`${DATA} failed the checksum`),
  });
  expect(await say("backup restore", { backup: "../../x" })).toContain("has no backup");
  expect([game.boots(), game.read(DATA)]).toEqual([1, "first"]);
});

test("a restore is previewed, keeps today's bans, and first backs up the play until the very exit", async () => {
  await game.run("server.writecfg");
  const backup = await backUp();
  game.write({ [DATA]: "second", "oxide/data/New.json": "{}" });
  await game.run('banid 76561190000000002 "Bo" "cheating"');
  expect(await say("backup restore", { backup })).toMatch(
    /Brought back: 1 file.*Economy.json.*Set aside: 1 file.*New.json/s,
  );
  const unsubscribe = garrison.foundation.operations.events.on("step", ({ name }) => {
    if (name === "kick") game.write({ [DATA]: "last moment" });
  });
  const done = await run("backup restore", { backup }).finally(unsubscribe);
  expect([done?.status, game.read(DATA), game.has("oxide/data/New.json")]).toEqual([
    "succeeded",
    "first",
    false,
  ]);
  expect(game.read("server/main/cfg/bans.cfg")).toContain("76561190000000002");
  const before = /Its backup is ([\d-]+)/.exec(done?.result ?? "")?.[1];
  expect(game.read(`${BACKUPS}/${before}/files/${DATA}`)).toBe("last moment");
});
