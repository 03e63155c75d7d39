import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { auditLog } from "../../src/db/schema/audit.ts";
import { pendingLoads } from "../../src/db/schema/plugins.ts";
import { ADMIN, CHANNELS, MEMBER, MODERATOR } from "../support/discord/guild.ts";
import { thisSuite } from "../support/scope.ts";
import { json, type ModdedFleet, moddedFleet } from "./support.ts";

const scope = thisSuite();
let fleet: ModdedFleet;
const server = "main";
const SAVED =
  '\uFEFF{\r\n\t"Rate": 1.0,\r\n\t"Owner": 76561198000000001,\r\n\t"1. Limits": {"max.size": 5}\r\n}';

beforeAll(async () => {
  fleet = await moddedFleet(scope);
});

describe.each(["main", "second"] as const)("on %s", (where) => {
  test("an edit is previewed, and changes no other byte although the plugin saves as it unloads", async () => {
    const { discord, confirm, plain, [where]: game } = fleet;
    game.add({ name: "Exact", config: SAVED });
    const preview = await discord.command(ADMIN, "config set", {
      plugin: "exact",
      key: "rate",
      value: "3",
      server: where,
    });
    expect([plain(preview), game.read("config", "Exact.json")]).toEqual([
      expect.stringContaining("- Rate: 1.0\n+ Rate: 3.0"),
      SAVED,
    ]);
    expect(await confirm(preview)).toContain("Exact is running with it");
    game.loader.unload("Exact");
    expect(game.read("config", "Exact.json")).toBe(SAVED.replace("1.0", "3.0"));
  });

  test("a value that the plugin alters, or dies of, is taken back", async () => {
    const { run, [where]: game } = fleet;
    const config = json({ Size: 5, Step: 1 });
    game.add({ name: "Picky", config, caps: { Size: 10 }, divisors: ["Step"] });
    const set = (key: string, value: string) =>
      run("config set", { plugin: "Picky", key, value, server: where });
    expect(await set("Size", "11")).toContain("the plugin changed Size to 10. The file was put back");
    expect(await set("Step", "0")).toMatch(/divide by zero.*Picky is running again/);
    expect([game.read("config", "Picky.json"), game.running("Picky")]).toEqual([config, "1.0.0"]);
  });
});

test("a value that changed since the preview is not overwritten, and a change to another is kept", async () => {
  const { discord, main, confirm } = fleet;
  main.add({ name: "Busy", config: json({ A: 1, B: 1 }) });
  const preview = (key: string) =>
    discord.command(ADMIN, "config set", { plugin: "Busy", key, value: "9", server });
  const [a, b] = [await preview("A"), await preview("B")];
  main.loader.running.get("Busy")?.held.set("oxide/config/Busy.json", Buffer.from(json({ A: 2, B: 1 })));
  expect(await confirm(a)).toContain("A has changed since the preview");
  await confirm(b);
  expect([main.read("config", "Busy.json"), main.running("Busy")]).toEqual([json({ A: 2, B: 9 }), "1.0.0"]);
});

test("keys complete, types are checked, and only those who may see a config get suggestions", async () => {
  const { discord, main, run } = fleet;
  main.add({ name: "Typed", config: SAVED });
  const typing = { plugin: "Typed", key: "max" };
  expect(await discord.complete(ADMIN, "config set", typing)).toEqual([
    { name: "1. Limits.max.size (a whole number)", value: "1. Limits.max.size" },
  ]);
  expect(await discord.complete(MEMBER, "config get", typing)).toEqual([]);
  const size = { plugin: "Typed", key: "1. Limits.max.size", server };
  expect(await run("config set", { ...size, value: "many" })).toContain("holds a whole number");
  expect(await run("config set", { ...size, value: "6" }, MODERATOR)).toContain(
    "You need the permission config.edit",
  );
  expect(await run("config get", { ...size, server: "second" }, MODERATOR)).toContain(
    "config.view on second",
  );
  await run("config set", { ...size, value: '"many"', raw: true });
  expect(await run("config get", size)).toContain('"many"');
  expect(await run("config get", { plugin: "Typed", key: "Owner", server })).toContain("76561198000000001");
});

test("history, diff, rollback and copy, with each server's secrets masked and kept", async () => {
  const { main, second, run, discord, foundation } = fleet;
  main.add({ name: "Shared", config: json({ Rate: 2, "API key": "main-key" }) });
  second.add({ name: "Shared", config: json({ Rate: 1, "API key": "second-key" }) });
  const shared = { plugin: "Shared", server };
  const seen = [
    (await discord.command(ADMIN, "config set", { ...shared, key: "API key", value: "third-key" })).text,
    await run("config set", { ...shared, key: "Rate", value: "5" }),
    await run("config history", shared),
    await run("config diff", shared),
    await run("config diff", { ...shared, against: "second" }),
    await run("config get", shared),
    String((await discord.command(ADMIN, "config export", shared)).message.files[0]?.data),
  ];
  expect(seen.slice(2, 5)).toEqual([
    expect.stringMatching(/\*\*2\*\*.*Set Rate, by admin.*\*\*1\*\*/s),
    expect.stringContaining("- Rate: 2\n+ Rate: 5"),
    expect.stringContaining("- Rate: 5\n+ Rate: 1"),
  ]);
  await run("config copy", { plugin: "Shared", from: "main", to: "second" });
  expect(second.read("config", "Shared.json")).toBe(json({ Rate: 5, "API key": "second-key" }));
  await run("config rollback", shared);
  expect(main.read("config", "Shared.json")).toBe(json({ Rate: 2, "API key": "main-key" }));
  const audited = JSON.stringify(await foundation.db.select().from(auditLog), (_, at) =>
    typeof at === "bigint" ? 0 : at,
  );
  expect(audited).toContain("Shared.json: Set Rate");
  expect(seen.join() + audited).not.toMatch(/(main|second|third)-key/);
});

test("a broken config is named with its line and column, and can be rolled back", async () => {
  const { main, run } = fleet;
  main.write("config", "Torn.json", json({ A: 1 }));
  await run("config set", { plugin: "Torn", key: "A", value: "2", server });
  main.write("config", "Torn.json", '{\n  "A": 1\n  "B": 2\n}');
  expect(await run("config get", { plugin: "Torn", server })).toContain(
    "Torn.json, line 3, column 3: expected a comma",
  );
  await run("config rollback", { plugin: "Torn", server });
  expect(main.read("config", "Torn.json")).toBe(json({ A: 2 }));
});

test("a config whose version rises behind Garrison's back is reported, and a press restores the values", async () => {
  const { main, discord, run, confirm } = fleet;
  const outside = { name: "Outside", resetsConfig: true };
  main.add({ ...outside, config: json({ Rate: 7, Old: 1, Version: "1.0" }) });
  await expect.poll(() => run("config history", { plugin: "Outside", server })).toContain("As found");
  main.add({ ...outside, config: json({ Rate: 1, New: 1, Version: "1.1" }) });
  await expect
    .poll(() => discord.textIn(CHANNELS.staffLog))
    .toContain("Added: New. Dropped: Old. It reset: Rate.");
  const notice =
    discord.messagesIn(CHANNELS.staffLog).find(({ text }) => text.includes("Outside")) ??
    expect.unreachable();
  await confirm(await discord.press(ADMIN, notice, "Restore my values"));
  expect(main.read("config", "Outside.json")).toBe(json({ Rate: 7, New: 1, Version: "1.1" }));
});

test("a plugin whose edit was cut off by a lost connection is loaded again", async () => {
  const { main, run, foundation, discord, clock } = fleet;
  main.add({ name: "Cut", config: json({ A: 1 }) });
  const { rcon } = foundation.fleet.get(server);
  let stopped: Promise<void> | undefined;
  main.loader.once("unloading", () => {
    stopped = rcon.stop();
  });
  expect(await run("config set", { plugin: "Cut", key: "A", value: "2", server })).not.toContain("Changed");
  expect(main.running("Cut")).toBeUndefined();
  await stopped;
  clock.advance(5000);
  rcon.start();
  await fleet.connected();
  clock.advance(5000);
  await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("A change to Cut on main was cut off");
  expect([main.running("Cut"), await foundation.db.select().from(pendingLoads)]).toEqual(["1.0.0", []]);
});

test("a config of any length is paged, and so is its diff", async () => {
  const { main, second, pages, discord } = fleet;
  const filled = (mark: string) =>
    json(
      Object.fromEntries(
        Array.from({ length: 40 }, (_, at) => [`K${at}:${"`*".repeat(200)}`, mark.repeat(900)]),
      ),
    );
  main.write("config", "Huge.json", filled("`"));
  second.write("config", "Huge.json", filled("_"));
  const keysIn = (texts: string[]) => new Set(texts.join().match(/K\d+:/g)).size;
  expect(keysIn(await pages("config get", { plugin: "Huge", server }))).toBe(40);
  expect(keysIn(await pages("config diff", { plugin: "Huge", against: "second", server }))).toBe(40);
  const { message } = await discord.command(ADMIN, "config copy", {
    plugin: "Huge",
    from: "main",
    to: "second",
  });
  expect([keysIn([String(message.files[0]?.data)]), message.text]).toEqual([
    40,
    expect.stringMatching(/has all 80 lines\.$/),
  ]);
});

describe("data", () => {
  test("a file is edited while its plugin is unloaded, in its own spelling of vectors", async () => {
    const { main, run, discord } = fleet;
    const homes = (a: string, x: string) =>
      `{"76561198000000001": {"a": "${a}", "b": {"x": ${x}, "y": 2.0, "z": 3.0}}}`;
    main.write("data", "Homes/all.json", homes("1 2 3", "1.0"));
    main.add({ name: "Homes", data: ["Homes/all.json"] });
    expect(await discord.complete(ADMIN, "data get", { file: "Homes/" })).toEqual([
      { name: "Homes/all.json", value: "Homes/all.json" },
    ]);
    const edit = { file: "homes/all", plugin: "Homes", server };
    expect(await run("data set", { ...edit, plugin: "Hoems", key: "x", value: "1" })).toContain(
      'Did you mean "Homes"?',
    );
    await run("data set", { ...edit, key: "76561198000000001.a", value: "(7, 8, 9)" });
    await run("data set", { ...edit, key: "76561198000000001.b", value: "9 2 3" });
    main.loader.load("Homes");
    expect(main.read("data", "Homes/all.json")).toBe(homes("7 8 9", "9.0"));
    const { message } = await discord.command(ADMIN, "data export", { file: edit.file, server });
    expect(String(message.files[0]?.data)).toBe(homes("7 8 9", "9.0"));
    await run("data rollback", { ...edit, version: 1 });
    expect(main.read("data", "Homes/all.json")).toBe(homes("1 2 3", "1.0"));
  });

  test("a large file is edited as its plugin last saved it, and each state of it can be had back", async () => {
    const { main, run, discord, confirm } = fleet;
    const filler = JSON.stringify(Array.from({ length: 2100 }, (_, at) => String(at).repeat(300)));
    const saved = (a: number, b: number) => `{"head": ${filler}, "a": ${a}, "tail": ${filler}, "b": ${b}}`;
    const holds = (a: number, b: number) => expect(main.read("data", "Big.json") === saved(a, b)).toBe(true);
    const edit = { file: "Big", plugin: "none", server };
    main.write("data", "Big.json", saved(1, 1));
    const preview = await discord.command(ADMIN, "data set", { ...edit, key: "a", value: "22" });
    main.write("data", "Big.json", saved(1, 2));
    await confirm(preview);
    holds(22, 2);
    await run("data rollback", { ...edit, version: 1 });
    holds(1, 2);
    await run("data rollback", { ...edit, version: 2 });
    holds(22, 2);
  });

  test("protobuf is shown and not written", async () => {
    const { main, run } = fleet;
    main.write("data", "stats.data", Buffer.from([10, 3, ...Buffer.from("ann"), 16, 7]));
    expect(await run("data get", { file: "stats", server })).toContain('1: "ann"\n2: 7');
    expect(await run("data set", { file: "stats", key: "2", value: "8", plugin: "none", server })).toContain(
      "can only be read",
    );
  });

  test("no path leaves the folder, and a file past the limit is refused", async () => {
    const { main, second, run } = fleet;
    second.write("data", "theirs.json", "{}");
    main.write("data", "large.json", Buffer.alloc(51 * 1024 * 1024));
    const theirs = join(second.game.directory, "carbon/data/theirs.json");
    symlinkSync(theirs, join(main.game.directory, "oxide/data/link.json"));
    for (const file of ["../config/Exact.json", "a\\..\\..\\config\\Exact", theirs, "link.json"])
      expect(await run("data get", { file, server })).toContain("leads out of");
    expect(await run("data list", { folder: "..", server })).toContain("leads out of");
    expect(await run("config get", { plugin: "../data/large", server })).toContain("has no config for");
    expect(await run("data get", { file: "large", server })).toContain("larger than the limit of 50 MB");
  });
});

test("messages are translated, filled, checked and reset", async () => {
  const { main, run } = fleet;
  const messages = { "Kit.Given": "{0} got {1}", WrongPassword: "Wrong", Bye: "Bye" };
  main.add({ name: "Talk", messages });
  main.write("lang", "de/Talk.json", json({ "Kit.Given": "{0} hat {2}", Own: "Mein" }));
  const [en, de] = [
    { plugin: "Talk", server },
    { plugin: "Talk", language: "DE", server },
  ];
  expect(await run("lang missing", en)).toContain("de: `WrongPassword`\nde: `Bye`");
  expect(await run("lang check", en)).toContain("`Kit.Given` has {2}, which the original lacks");
  expect(await run("lang set", { ...de, key: "Kit.Given", text: "{0} hat {3}" })).toContain("Add force:true");
  expect(await run("lang get", { ...en, key: "WrongPassword" })).toContain('"Wrong"');
  await run("lang set", { ...de, key: "bye", text: "Tschüss" });
  await run("lang fill", de);
  expect(main.read("lang", "de/Talk.json")).toBe(
    json({ "Kit.Given": "{0} hat {2}", Own: "Mein", Bye: "Tschüss", WrongPassword: "Wrong" }),
  );
  await run("lang fill", { ...en, language: "pt-br" });
  expect(main.read("lang", "pt-BR/Talk.json")).toBe(json(messages));
  expect(await run("lang fill", { ...en, language: "es" })).toContain("calls that language es-ES");
  expect(await run("lang fill", { ...en, language: "../x" })).toContain("has no language");

  for (const key of ["Bye", "WrongPassword"]) await run("lang set", { ...en, key, text: "Mine" });
  await run("lang reset", { ...en, key: "Bye" });
  expect(JSON.parse(main.read("lang", "en/Talk.json"))).toEqual({ ...messages, WrongPassword: "Mine" });
  await run("lang reset", en);
  expect(JSON.parse(main.read("lang", "en/Talk.json"))).toEqual(messages);
  await run("lang rollback", en);
  expect(main.read("lang", "en/Talk.json")).toContain("Mine");
});
