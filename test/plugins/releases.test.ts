import { rmSync } from "node:fs";
import { join } from "node:path";
import { GatewayIntentBits } from "discord.js";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/clock.ts";
import { type PluginSpec, pluginSource } from "../../src/practice/plugins/source.ts";
import {
  ADMIN,
  CHANNELS,
  GUILD,
  type Member,
  MODERATOR,
  memberJson,
  snowflake,
  userJson,
} from "../support/discord/guild.ts";
import { thisSuite } from "../support/scope.ts";
import { json, type ModdedFleet, moddedFleet } from "./support.ts";

const scope = thisSuite();
let fleet: ModdedFleet;
const fileOf = (spec: PluginSpec, name = `${spec.name}.cs`) => ({ name, data: pluginSource(spec) });
const V2 = { version: "2.0.0" };

beforeAll(async () => {
  fleet = await moddedFleet(scope, { exclude: ["Private"], uploadThread: CHANNELS.chat, checkEvery: "30d" });
});

beforeEach(() => {
  const { main, second, catalogues, clock } = fleet;
  for (const { loader, game } of [main, second]) {
    for (const name of loader.files()) loader.unload(name);
    rmSync(join(game.directory, `${loader.framework}/plugins`), { recursive: true, force: true });
  }
  for (const shelf of [catalogues.umod, catalogues.codefling, catalogues.elsewhere]) shelf.clear();
  catalogues.intercept = () => undefined;
  // Past what the catalogues' answers are kept for.
  clock.advance(11 * MINUTE);
});

describe.each(["main", "second"] as const)("on %s", (server) => {
  test("plugins are listed, unloaded, loaded, removed and brought back", async () => {
    const { run, [server]: game } = fleet;
    game.add({ name: "DoorTimer", title: "Door Timer" }, { name: "Bad", error: "; expected" });
    expect(await run("plugins list", { server })).toMatch(
      /❌ \*\*Bad\*\* 1.0.0.*; expected.*✅ \*\*DoorTimer\*\* 1.0.0/s,
    );
    const door = { plugin: "door timer", server };
    expect([await run("plugins unload", door), game.running("DoorTimer")]).toEqual([
      expect.stringContaining("is unloaded"),
      undefined,
    ]);
    expect(await run("plugins load", door)).toContain("DoorTimer 1.0.0 is running");
    expect(await run("plugins reload", door)).toContain("DoorTimer 1.0.0 is running");
    expect(await run("plugins load", { plugin: "Bad", server })).toMatch(/Bad did not load: .*; expected/);
    expect(await run("plugins unload", { plugin: "DoorTimr *", server })).toContain(
      'Did you mean "DoorTimer"?',
    );
    await run("plugins remove", door);
    expect([game.running("DoorTimer"), game.has("plugins", "DoorTimer.cs")]).toEqual([undefined, false]);
    expect(await run("plugins rollback", door)).toContain("1.0.0 is running");
  });

  test("a release that does not compile is rolled back, and a new one is taken away", async () => {
    const { run, [server]: game } = fleet;
    game.add({ name: "Brittle" });
    const before = game.read("plugins", "Brittle.cs");
    const reply = await run("plugins upload", {
      file: fileOf({ name: "Brittle", ...V2, error: "No such hook" }),
      server,
    });
    expect(reply).toMatch(/No such hook.*rolled back to 1.0.0, which is running/);
    expect([game.read("plugins", "Brittle.cs"), game.running("Brittle")]).toEqual([before, "1.0.0"]);
    expect(await run("plugins upload", { file: fileOf({ name: "Fresh", error: "No" }), server })).toContain(
      "taken away",
    );
    expect(game.has("plugins", "Fresh.cs")).toBe(false);
  });

  test("an update shows what its config gained and lost, and keeps the owner's values", async () => {
    const { run, [server]: game } = fleet;
    game.write("config", "Rates.json", '{"Rate": 5.0, "Owner": 76561198000000001, "Old": 1, "Version": "1"}');
    game.add({ name: "Rates", config: json({ Version: "1" }) });
    const next = {
      name: "Rates",
      ...V2,
      resetsConfig: true,
      config: json({ Rate: 1.5, Owner: 0, New: true, Version: "2" }),
    };
    expect(await run("plugins upload", { file: fileOf(next), server })).toContain(
      "Its config went from version 1 to 2. Added: New. Dropped: Old. Your values were kept for: Rate, Owner.",
    );
    expect(game.read("config", "Rates.json").replace(/\s/g, "")).toBe(
      '{"Rate":5.0,"Owner":76561198000000001,"New":true,"Version":"2"}',
    );
    expect(game.running("Rates")).toBe("2.0.0");
  });
});

test("a check covers all servers and catalogues, and one press updates what can be downloaded", async () => {
  const { discord, main, second, catalogues, plain, run } = fleet;
  const [free, paid, other, clans] = [
    { name: "Free" },
    { name: "Paid" },
    { name: "Other" },
    { name: "Clans", author: "ann" },
  ];
  main.add(free, paid, other, clans, { name: "Private" }, { name: "Pinned" }, { name: "Homemade" });
  second.add(free, { name: "Pinned" });
  for (const spec of [free, { ...clans, author: "bob" }, { name: "Private" }, { name: "Pinned" }])
    catalogues.umod.set(spec.name, { ...spec, ...V2 });
  catalogues.codefling.set("Paid", { ...paid, ...V2 });
  catalogues.elsewhere.set("Other", { ...other, ...V2 });

  const { message } = await discord.command(ADMIN, "plugins check");
  expect(plain(message).replaceAll(catalogues.origin, "").split("\n")).toEqual([
    "5 plugin updates",
    "**Clans** 2.0.0 is on [uMod](/plugins/clans). Now: main 1.0.0. It is by bob there, so it may be another plugin.",
    "**Free** 2.0.0 is on [uMod](/plugins/free). Now: main 1.0.0, second 1.0.0.",
    "**Other** 2.0.0 is on [Lone.Design](/plugins/other). Now: main 1.0.0. Fetch it there, and upload it.",
    "**Paid** 2.0.0 is on [Codefling](/files/file/0-paid). Now: main 1.0.0.",
    "**Pinned** 2.0.0 is on [uMod](/plugins/pinned). Now: main 1.0.0.",
    "In no catalogue: Homemade",
    "Excluded or unloaded: Private, Pinned",
  ]);
  expect(message.buttons).toEqual(["Update Free", "Update Paid", "Update Pinned", "Update all"]);
  expect(catalogues.requests.filter((path) => /Private/.test(path))).toEqual([]);

  await discord.press(MODERATOR, message, "Update Free");
  expect([main.running("Free"), second.running("Free")]).toEqual(["2.0.0", "1.0.0"]);
  await fleet.confirm(await discord.press(ADMIN, message, "Update all"));
  expect(["Paid", "Pinned", "Clans", "Private"].map(main.running)).toEqual([
    "2.0.0",
    "2.0.0",
    "1.0.0",
    "1.0.0",
  ]);
  expect(["Free", "Pinned"].map(second.running)).toEqual(["2.0.0", "1.0.0"]);
  expect(await run("plugins update", { plugin: "Free" })).toBe(
    "There is nothing to update. Up to date: Free.",
  );
});

test("a catalogue that fails is named, asked once, and never taken for good news", async () => {
  const { main, catalogues, run } = fleet;
  main.add({ name: "One" }, { name: "Two" });
  let asked = 0;
  catalogues.intercept = (path) => (path === "/plugins/search.json" && ++asked ? [500, ""] : undefined);
  expect(await run("plugins check")).toMatch(
    /Not checked: One, Two\nCould not be asked: uMod: .* status 500/,
  );
  expect(asked).toBe(1);
});

test("an installation takes only the plugin that was listed", async () => {
  const { main, catalogues, run } = fleet;
  catalogues.umod.set("Shop", { name: "Shop" });
  const shop = { plugin: "shop", server: "main" };
  for (const [sent, cause] of [
    ["<html>Log in</html>", "is not a plugin"],
    [pluginSource({ name: "Else" }), "sent the plugin Else"],
  ]) {
    catalogues.intercept = (path) => (path.endsWith(".cs") ? [200, sent] : undefined);
    expect(await run("plugins install", shop)).toContain(cause);
  }
  expect(main.loader.files()).toEqual([]);
  catalogues.intercept = () => undefined;
  expect(await run("plugins install", shop)).toContain("Shop on main: 1.0.0 is running");
  expect(await run("plugins install", { ...shop, plugin: "Nothing" })).toContain("did not list");
});

test("an upload goes only where it is needed, and takes a permission of its own", async () => {
  const { discord, main, second, run, plain } = fleet;
  main.add({ name: "Heli" });
  const file = fileOf({ name: "Heli", ...V2 }, "Heli_1.cs");
  expect(await run("plugins upload", { file }, MODERATOR)).toContain(
    "You need the permission plugins.upload",
  );
  expect(await run("plugins upload", { file: { name: "Heli.cs", data: "hello" } })).toContain(
    "has no [Info(",
  );
  const preview = await discord.command(ADMIN, "plugins upload", { file });
  expect(plain(preview)).toMatch(/main: replaces 1.0.0.*Left out:\s+second: it does not have the plugin/s);
  expect(main.running("Heli")).toBe("1.0.0");
  await fleet.confirm(preview);
  expect([main.running("Heli"), second.loader.files()]).toEqual(["2.0.0", []]);
  expect(await run("plugins upload", { file: fileOf({ name: "Heli" }) })).toContain(
    "No server needs Heli 1.0.0. main: it has 2.0.0.",
  );
  expect(await run("plugins history", { plugin: "Heli", server: "main" })).toMatch(
    /2.0.0 uploaded, by admin.*1.0.0 as found/s,
  );
});

test("a file in the upload thread is an upload by its sender", async () => {
  const { discord, main, second } = fleet;
  for (const game of [main, second]) game.add({ name: "Zones" });
  const post = (member: Member, version: string) => {
    const [id, data] = [snowflake(), Buffer.from(pluginSource({ name: "Zones", version }))];
    discord.route(`GET /attachments/${id}`, () => data);
    discord.emit("MESSAGE_CREATE", {
      ...{ id: snowflake(), type: 0, guild_id: GUILD, channel_id: CHANNELS.chat, content: "", mentions: [] },
      ...{ author: userJson(member), member: memberJson(member) },
      attachments: [
        { id, filename: "Zones.cs", size: data.length, url: `${discord.origin}/attachments/${id}` },
      ],
    });
  };
  expect((discord.logins[0] ?? 0) & GatewayIntentBits.MessageContent).not.toBe(0);
  post(MODERATOR, "3.0.0");
  await expect.poll(() => discord.textIn(CHANNELS.chat)).toContain("You need the permission plugins.upload");
  post(ADMIN, "2.0.0");
  await expect.poll(() => discord.textIn(CHANNELS.chat)).toContain("Zones on second: 2.0.0 is running");
  expect([main.running("Zones"), second.running("Zones")]).toEqual(["2.0.0", "2.0.0"]);
});

test("long lists of plugins and updates are paged", async () => {
  const { main, catalogues, pages, discord } = fleet;
  const names = Array.from({ length: 40 }, (_, index) => `Long_${"Name_".repeat(10)}${index}`);
  for (const name of names) {
    main.add({ name, author: "_an_author_".repeat(5) });
    catalogues.codefling.set(name, { name, author: "_an_author_".repeat(5), ...V2 });
  }
  for (const path of ["plugins list", "plugins check"])
    expect((await pages(path, { server: "main" })).join().match(/\*\*Long\w+/g)).toHaveLength(40);
  const { message } = await discord.command(ADMIN, "plugins update");
  expect(String(message.files[0]?.data).match(/replaces/g)).toHaveLength(40);
});

test("the timer tells staff of each release once", async () => {
  const { main, catalogues, clock, discord } = fleet;
  const notices = () => discord.textIn(CHANNELS.staffLog).match(/\*\*Timed\w*\*\* [\d.]+/g);
  main.add({ name: "Timed" }, { name: "TimedToo" });
  catalogues.umod.set("Timed", { name: "Timed", ...V2 });
  clock.advance(30 * 24 * HOUR);
  await expect.poll(notices).toEqual(["**Timed** 2.0.0"]);
  catalogues.umod.set("TimedToo", { name: "TimedToo", ...V2 });
  clock.advance(30 * 24 * HOUR);
  await expect.poll(notices).toEqual(["**Timed** 2.0.0", "**TimedToo** 2.0.0"]);
  expect(main.running("Timed")).toBe("1.0.0");
});
