import { beforeAll, expect, test } from "vitest";
import { join } from "../../src/practice/modules/players.ts";
import { ADMIN, MODERATOR } from "../support/discord/guild.ts";
import { thisSuite } from "../support/scope.ts";
import { json, type ModdedFleet, moddedFleet } from "./support.ts";

const scope = thisSuite();
let fleet: ModdedFleet;
const PLAYER = "76561190000007001";
const KITS = { name: "Kits", permissions: ["kits.use", "kits.vip"] };

beforeAll(async () => {
  fleet = await moddedFleet(scope);
});

test.each(["main", "second"] as const)(
  "permissions and groups are granted and revoked on %s",
  async (server) => {
    const { run, discord, [server]: game } = fleet;
    game.add(KITS);
    join(game.game, PLAYER, "Ann");
    const [player, group] = [
      { player: PLAYER, server },
      { group: "gold", server },
    ];
    await run("perms group create", group);
    await run("perms grant", { ...group, permission: "kits.vip" });
    await run("perms grant", { ...player, permission: "kits.use" });
    await run("perms group add", { ...player, ...group });
    expect(await run("perms show", player)).toMatch(/`kits.use`\n`kits.vip`\n.*\ndefault\ngold/);
    expect(await run("perms show", group)).toContain(PLAYER);
    expect(await discord.complete(ADMIN, "perms grant", { server, permission: "vip" })).toEqual([
      { name: "kits.vip", value: "kits.vip" },
    ]);
    expect(await run("perms revoke", { ...player, permission: "kits.vip" })).toContain(
      "still has it through a group",
    );
    expect(await run("perms grant", { ...player, permission: "kits.nope" })).toMatch(
      /The game answered: .*exist/,
    );
    expect(await run("perms grant", { ...player, permission: "kits.use; quit" })).toContain(
      "is not the name of a permission",
    );
    expect(await run("perms grant", { ...player, ...group, permission: "kits.use" })).toContain(
      "either a player or a group",
    );
    expect(await run("perms grant", { ...player, permission: "kits.use" }, MODERATOR)).toContain(
      "perms.edit",
    );
    await run("perms revoke", { ...player, permission: "kits.use" });
    await run("perms group remove", { ...player, ...group });
    expect(await run("perms show", player)).not.toMatch(/kits|gold/);
    await run("perms group delete", group);
    expect(await run("perms group list", { server })).not.toContain("gold");
  },
);

test("a pack is saved on Oxide, previewed, and applied on Carbon, which keeps its secrets and its extras", async () => {
  const { main, second, run, discord, confirm, plain } = fleet;
  const configOf = (Rate: number, Password: string) => json({ Rate, Password });
  main.write("config", "Stacks.json", json({ Size: 2000 }));
  main.add(
    { name: "Gather", version: "2.0.0", config: configOf(2, "mains") },
    { name: "Stacks", config: json({ Size: 1000 }) },
  );
  second.add({ name: "Gather", config: configOf(1, "seconds") }, { name: "Extra" });
  await run("perms group create", { group: "vip", server: "main" });
  await run("perms grant", { permission: "kits.vip", group: "vip", server: "main" });
  await run("perms grant", { permission: "kits.use", group: "default", server: "second" });
  expect(await run("pack save", { name: "2X", server: "main" })).toBe(
    "Saved 3 plugins, 2 configs and 3 groups as **2x**.",
  );
  expect(
    (await run("pack drift", { name: "2x" })).replaceAll("**second**: ", "").split("\n").slice(1).sort(),
  ).toEqual([
    "`Extra` is not in the pack",
    "`Gather` has a config that differs in Rate",
    "`Gather` is 1.0.0; the pack has 2.0.0",
    "`Stacks` has no config",
    "`Stacks` is missing; the pack has 1.0.0",
    "`default` also has kits.use",
    "`vip` is a group that is missing",
    "`vip` lacks kits.vip",
    "✅ **main** matches it.",
  ]);

  const order = { name: "2x", server: "second" };
  const stale = await discord.command(ADMIN, "pack apply", order);
  expect(plain(stale)).toContain("+ Grant to vip: kits.vip");
  await run("config set", { plugin: "Gather", key: "Rate", value: "3", server: "second" });
  expect(await confirm(stale)).toContain("has changed since the preview");
  expect(await run("pack apply", order)).toBe("Applied **2x** to **second**.");
  expect(["Gather", "Stacks", "Extra"].map(second.running)).toEqual(["2.0.0", "1.0.0", "1.0.0"]);
  expect(["Gather", "Stacks"].map((name) => second.read("config", `${name}.json`))).toEqual([
    configOf(2, "seconds"),
    json({ Size: 2000 }),
  ]);
  await run("pack apply", { ...order, exact: true });
  expect(await run("pack drift", order)).toContain("matches it");
  expect(second.running("Extra")).toBeUndefined();
});

test("a part that fails is reported and stops no other", async () => {
  const { main, second, run } = fleet;
  main.add({ name: "Fine" }, { name: "Touchy", config: json({ Step: 1 }), divisors: ["Step"] });
  second.write("config", "Touchy.json", json({ Step: 0 }));
  await run("pack save", { name: "5x", server: "main" });
  expect(await run("pack apply", { name: "5x", server: "second" })).toMatch(
    /but for 1 part.*Touchy did not load/s,
  );
  expect([second.running("Fine"), second.has("plugins", "Touchy.cs")]).toEqual(["1.0.0", false]);
});

test("only staff of the server that a pack came from can replace or delete it", async () => {
  const { run } = fleet;
  fleet.second.write("plugins", "Kits - Copy (1).cs", "left behind");
  expect(await run("pack save", { name: "theirs", server: "second" })).toContain("Saved");
  for (const path of ["pack save", "pack delete"])
    expect(await run(path, { name: "theirs" }, MODERATOR)).toContain("pack.save on second");
  await run("pack delete", { name: "theirs" });
  expect(await run("pack list")).not.toContain("theirs");
});
