import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { DAY } from "../../src/core/clock.ts";
import { siteOf, workspaceOf } from "../../src/orchestrator/changeover/site.ts";
import { planSettings, stageSettings } from "../../src/orchestrator/wipe/settings.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER, OWNER } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { thisSuite } from "../support/scope.ts";
import { type InstalledGame, installedGame, openUpstream, operate } from "../support/upkeep.ts";

const CFG = "server/main/cfg/server.cfg";
const OWN_CFG =
  '# Ours\r\nserver.hostname "Old name"\r\nSERVER.SEED 1337\r\nserver.worldsize 3500\r\nfps.limit 60';
const FILES = {
  world: ["hapisisland.273.sav", "My Map_1a2b.map", "My Map.274.sav.2", "My Map_1a2b_occlusion_3.dat"],
  blueprints: ["player.blueprints.8.db", "player.blueprints.8.db-wal", "player.blueprints.274.8.db"],
  playerData: ["player.states.274.db", "player.deaths.8.db-wal", "sv.files.274.db-journal", "clans.1.db"],
  pairings: ["player.tokens.db", "player.tokens.db-wal"],
  kept: ["companion.id", "mystery.bin", "cfg/users.cfg", "copypaste/base.sav"],
};
const DATA = ["Homes.json", "Backpacks/1.json", "Economy.json", "oxide.users.data"];

const scope = thisSuite();
const clock = new TestClock();
let garrison: Garrison;
let main: InstalledGame;
/** It is never started, and its launch line sets the seed. */
let idle: InstalledGame;
let gsm: InstalledGame;

const say = async (path: string, given = {}, member = ADMIN) =>
  (await garrison.discord.command(member, path, { server: "main", ...given })).text;
const run = (path: string, given = {}) => operate(garrison, path, { server: "main", ...given });
const PLANTED = [
  ...Object.values(FILES)
    .flat()
    .map((name) => `server/main/${name}`),
  ...DATA.map((name) => `oxide/data/${name}`),
];
const plant = (game: InstalledGame) => game.write(Object.fromEntries(PLANTED.map((path) => [path, "# old"])));
const survivors = () => PLANTED.filter((path) => main.has(path) && main.read(path) === "# old");

beforeAll(async () => {
  const upstream = await openUpstream(scope);
  main = await installedGame(upstream, "oxide", scope);
  idle = await installedGame(upstream, "oxide", scope, { "server.seed": 42 });
  gsm = await installedGame(upstream, "vanilla", scope);
  for (const game of [main, idle]) plant(game);
  main.write({ [CFG]: OWN_CFG });
  await main.startByHand();
  const wipes = { pluginData: ["Homes.json"], fullPluginData: ["Backpacks/*.json"] };
  const host = { directory: gsm.directory, identity: "main", supervisor: "linuxgsm", service: "rustserver" };
  const servers = {
    main: { ...main.config, wipes },
    idle: { ...idle.config, wipes: { ...wipes, approval: true } },
    gsm: { ...gsm.config, host, wipes: { seeds: [7, 1337, 9] } },
  };
  garrison = await startGarrison({ servers }, { clock }, scope);
});

describe("the preview", () => {
  const { world, blueprints, playerData, pairings } = FILES;
  test.each([
    [{}, [...world, "Homes.json"]],
    [{ kind: "full" }, [...world, ...blueprints, ...playerData, "Homes.json", "Backpacks/1.json"]],
    [{ kind: "full", blueprints: false, "plugin-data": false }, [...world, ...playerData]],
    [{ world: false, blueprints: true }, blueprints],
    [{ world: false, "player-data": true }, playerData],
    [{ world: false, pairings: true }, pairings],
    [{ world: false, "data-files": "*" }, ["Homes.json", "Backpacks/1.json", "Economy.json"]],
  ])("of %j lists each file that goes, by its kind", async (given, going) => {
    const text = await say("wipe preview", { server: "idle", ...given });
    const listed = Array.from(text.matchAll(/^`(?:server\/main|oxide\/data)\/(.*)` /gm), ([, name]) => name);
    expect(listed.sort()).toEqual(going.toSorted());
    expect(text).toContain("Kept, because their kind is unknown: mystery.bin");
  });

  test.each([
    [{ seed: "0" }, "whole number from 1 to 2147483647"],
    [{ seed: "5", "map-url": "https://maps.example/a.map" }, "cannot go with a seed"],
    [{ "map-url": "ftp://maps.example/a.map" }, "must start with https://"],
    [{ "data-files": "../config/Kits.json" }, "not a path inside"],
    [{ world: false }, "would clear nothing"],
    [{ server: "idle", seed: "5" }, "sets +server.seed, which beats server.cfg"],
    [{ server: "gsm", hostname: "$(reboot)" }, "LinuxGSM would run"],
  ])("refuses %j", async (given, cause) => {
    expect(await say("wipe now", given)).toContain(cause);
  });

  test("takes the next seed of a list, writes it for LinuxGSM too, and flags blueprints that are not there", async () => {
    expect(await say("wipe preview", { server: "gsm", kind: "full" })).toMatch(
      /lgsm\/config-lgsm\/rustserver\/rustserver.cfg.*Seed: 9\n.*holds no blueprints to clear/s,
    );
  });

  test("is refused to a member", async () => {
    expect(await say("wipe now", {}, MEMBER)).toContain("wipe.start");
  });
});

test("under LinuxGSM, a custom map is also written to its config, where the launch line comes from", async () => {
  const [config, mapUrl] = [
    "lgsm/config-lgsm/rustserver/rustserver.cfg",
    "https://maps.example/a.map?x=1&y=2",
  ];
  gsm.write({ [config]: '# Ours\ncustomlevelurl=""\nmaxplayers="50"\n' });
  const [site, space] = [siteOf(garrison.foundation.fleet.get("gsm")), workspaceOf("test")];
  await stageSettings(site, space, await planSettings(site, { mapUrl }, undefined, clock.now()));
  expect(gsm.read(`${space.incoming}/${config}`)).toBe(
    `# Ours\ncustomlevelurl="${mapUrl}"\nmaxplayers="50"\n`,
  );
  expect(gsm.read(`${space.incoming}/${CFG}`)).toBe(`${gsm.read(CFG)}server.levelurl "${mapUrl}"\n`);
});

test("where approval is on, it takes a second staff member", async () => {
  const when = new Date(Date.now() + 30 * DAY).toISOString().slice(0, 16);
  const asked = await garrison.discord.confirmed(ADMIN, "wipe schedule", { server: "idle", when });
  expect(asked.text).toContain("waits for another staff member");
  expect(await say("wipe approve", { server: "idle" })).toContain("Another staff member than you");
  expect(await say("wipe list", { server: "idle" })).toContain("No wipe is planned");
  expect(await say("wipe approve", { server: "idle" }, OWNER)).toContain("wipes on");
  expect((await garrison.discord.confirmed(ADMIN, "wipe cancel", { server: "idle" })).text).toContain(
    "is called off",
  );
});

describe("a wipe", () => {
  let seed = 0;

  test("can be called off during its countdown", async () => {
    await garrison.discord.confirmed(ADMIN, "wipe now", { server: "main", in: "1h" });
    await expect.poll(() => main.commands().join()).toContain("The server wipes in");
    await say("wipe cancel");
    expect(await garrison.finished(1)).toMatchObject({ status: "cancelled" });
    expect([main.boots(), survivors()]).toEqual([1, PLANTED]);
  });

  test("clears what it listed, writes its settings among the owner's lines, and uses up /wipe next", async () => {
    await say("wipe next", { kind: "full", seed: "random", size: 2000, hostname: 'New "name"\nquit' });
    expect(await run("wipe now")).toMatchObject({
      status: "succeeded",
      result: expect.stringContaining("mystery.bin"),
    });
    ({ seed } = await main.state());
    expect(seed).not.toBe(1337);
    expect(main.read(CFG)).toBe(
      `# Ours\r\nserver.hostname "New 'name'\\nquit"\r\nserver.seed ${seed}\r\nserver.worldsize 2000\r\nfps.limit 60`,
    );
    const kept = [...FILES.pairings, ...FILES.kept, "Economy.json", "oxide.users.data"];
    expect(survivors().map((path) => path.replace(/^(server\/main|oxide\/data)\//, ""))).toEqual(
      kept.filter((name) => name !== "cfg/users.cfg"),
    );
    expect(await say("wipe next")).toContain("Nothing is set for the next wipe");
    await expect
      .poll(() => garrison.discord.textIn(CHANNELS.announcements))
      .toContain(`seed ${seed}, size 2000`);
  });

  test("keeps its map through the next restart", async () => {
    expect(await run("restart now")).toMatchObject({ status: "succeeded" });
    expect(await main.state()).toMatchObject({ seed });
    expect(garrison.discord.textIn(CHANNELS.staffLog)).not.toContain("has changed");
  });

  test("is undone once, with its files and its settings, and the new world is set aside", async () => {
    expect(await say("wipe undo")).toMatch(/server.seed goes back to 1337.*Brought back.*Set aside/s);
    expect(await run("wipe undo")).toMatchObject({ status: "succeeded" });
    expect(main.read(CFG)).toBe(OWN_CFG.replace("SERVER.SEED", "server.seed"));
    expect(survivors()).toEqual(PLANTED.filter((path) => !path.endsWith("users.cfg")));
    const aside = readdirSync(join(main.directory, ".garrison/operations"), { recursive: true }).join();
    expect(aside).toContain(`aside/server/main/proceduralmap.2000.${seed}.274.sav`);
    expect(await say("wipe undo")).toContain("undone already");
  });

  test("touches nothing if something else has started the game again", async () => {
    const supervisor = garrison.foundation.fleet.get("main").host?.supervisor ?? expect.unreachable();
    const toolbox = garrison.foundation.fleet.get("main").host?.toolbox ?? expect.unreachable();
    const { link } = toolbox;
    toolbox.link = (...args) => supervisor.start().then(() => link.apply(toolbox, args));
    const before = survivors();
    const refused = await run("wipe now", { seed: "5" }).finally(() => Object.assign(toolbox, { link }));
    expect(refused).toMatchObject({
      status: "failed",
      result: expect.stringContaining("no file was touched"),
    });
    await main.ready();
    expect([survivors(), (await main.state()).seed]).toEqual([before, 1337]);
  });

  test("that nobody asked for raises an alarm", async () => {
    main.write({ [CFG]: "server.seed 99\n" });
    await garrison.connected();
    await run("restart now");
    await expect
      .poll(() => garrison.discord.textIn(CHANNELS.staffLog))
      .toMatch(/The world of main has changed.*seed 99/s);
  });

  test("leaves what it set aside for two weeks", async () => {
    const left = async (days: number) => {
      clock.advance(days * DAY);
      await garrison.foundation.housekeeping.sweep();
      return readdirSync(join(main.directory, ".garrison/operations")).length;
    };
    expect(await left(13)).toBeGreaterThan(1);
    expect(await left(2)).toBe(0);
  });
});
