import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { openModConsole } from "../../src/games/schedule1/console.ts";
import { WrongPassword } from "../../src/rcon/session.ts";
import { ADMIN, MEMBER } from "../support/discord/guild.ts";
import { visit } from "../support/discord/visitor.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { modServer } from "../support/mod-server.ts";
import { tempFolder, thisSuite } from "../support/scope.ts";

const scope = thisSuite();
const HASH = "ab".repeat(32);
const CONFIG = "[server]\r\nserverPassword = 'hunter22'\r\nmaxPlayers = 8 # few\r\n";
let garrison: Garrison;
let coop: Awaited<ReturnType<typeof modServer>>;
let folder: string;

const fileOf = (name: string) => readFile(join(folder, "UserData", name), "utf8");
const mods = (path: string, given = {}) =>
  garrison.discord.confirmed(ADMIN, `mods ${path}`, { server: "coop", ...given });

beforeAll(async () => {
  [coop, folder] = [await modServer({}, scope), await tempFolder(scope)];
  await mkdir(join(folder, "UserData"));
  await writeFile(join(folder, "UserData/server_config.toml"), CONFIG);
  const companions = [{ modId: "author.core", displayName: "Core", minVersion: "1.2.0" }];
  const servers = {
    coop: { ...coop.config, host: { directory: folder }, mods: { companions } },
    far: (await modServer({ password: "" }, scope)).config,
  };
  garrison = await startGarrison({ servers }, {}, scope);
});

test("the console tells a wrong password from a full house", async () => {
  const listener = { onLine() {}, onBadFrame() {} };
  const open = (rcon: typeof coop.rcon) => openModConsole(rcon, listener, new AbortController().signal);
  await expect(open({ ...coop.rcon, password: "wrong" })).rejects.toBeInstanceOf(WrongPassword);
  await expect(open({ ...coop.rcon, password: "größe" })).rejects.toThrow("not ASCII");
  await expect(open((await modServer({ limit: 0 })).rcon)).rejects.toThrow("connection limit");
});

test("the game is asked in its own words, and never kicks a namesake", async () => {
  const { game } = garrison.foundation.fleet.get("coop");
  coop.state.players = ["Bobby", "Bob"].map((name, index) => ({ id: `7656119000000000${index}`, name }));
  expect((await garrison.discord.command(MEMBER, "status", { server: "coop" })).text).toMatch(
    /2\/16.*1h 2m/s,
  );
  await expect(game.kick("Bob", "no")).rejects.toThrow("cannot single out Bob");
  await game.kick("Bobby", 'it\'s "café"\nsave');
  expect(coop.state.commands).toEqual(['kick "Bobby" "it\'s \\"cafe\\" save"']);
  expect(await game.players()).toEqual([{ id: "Bob", name: "Bob" }]);
  await expect(game.run("nonsense")).rejects.toMatchObject({ code: "not_found" });
  await expect(game.run("save\nshutdown")).rejects.toThrow("one line");
  expect(await game.save()).toContain("triggered");
});

test("a player who is offline is banned in permissions.toml", async () => {
  const ban = { player: { id: "76561190000000009", name: "Gone" }, reason: "it's\n[group.x]" };
  await garrison.foundation.fleet.get("coop").game.ban(ban);
  expect(await fileOf("permissions.toml")).toMatch(
    /^\[ban.76561190000000009\]\n.*reason = "it's \[group.x\]"\n$/s,
  );
  expect(coop.state.commands.at(-1)).toBe("reloadpermissions");
  await expect(garrison.foundation.fleet.get("far").game.ban(ban)).rejects.toThrow("give the server a host");
});

test("/ban and /unban reach the console", async () => {
  const [id, given] = ["76561190000000021", { player: "76561190000000021", server: "coop" }];
  coop.state.players = [{ id, name: "Cheat" }];
  await garrison.discord.confirmed(ADMIN, "ban", { ...given, reason: "aimbot" });
  await eventually(() => expect(coop.state.commands.join("\n")).toMatch(new RegExp(`ban ${id} ".*aimbot`)));
  await garrison.discord.confirmed(ADMIN, "unban", given);
  await eventually(() => expect(coop.state.commands).toContain(`unban ${id}`));
});

test("the policy is previewed, written, and needs a restart until there has been one", async () => {
  const preview = await garrison.discord.command(ADMIN, "mods deny", { mod: "bad.mod", server: "coop" });
  expect(preview.text).toContain("+ deniedClientModIds = ['bad.mod']");
  const stale = await garrison.discord.command(ADMIN, "mods deny", { mod: "worse.mod", server: "coop" });
  expect((await garrison.discord.press(ADMIN, preview.message, "Confirm")).text).toContain(
    "A restart is needed",
  );
  expect((await garrison.discord.press(ADMIN, stale.message, "Confirm")).text).toContain(
    "changed since the preview",
  );
  expect((await mods("deny", { mod: "BAD.mod" })).text).toContain("that way already");
  expect((await mods("deny", { mod: "xyz", by: "hash" })).text).toContain("64 hex digits");
  expect((await mods("check", { mods: "author.core@1.2, bad.mod" })).text).toMatch(
    /Refused.*mod ID policy.*restart/s,
  );
  coop.state.uptime = "00:00:05";
  expect((await mods("list")).text).not.toContain("restart");
  await mods("undeny", { mod: "bad.mod" });
  expect((await mods("check", { mods: "author.core@1.2, bad.mod" })).text).toContain("Allowed");
});

test("strict mode warns of a companion with no pin, and goes by pins and approvals", async () => {
  expect((await mods("strict", { enabled: true })).text).toContain(
    "will not start** until author.core has a pin",
  );
  expect(await fileOf("server_config.toml")).toBe(
    `${CONFIG}\r\n[authentication]\r\nstrictClientModMode = true\r\n`,
  );
  expect((await mods("pin", { mod: "unknown", sha256: HASH })).text).toContain("neither a companion nor");
  await mods("pin", { mod: "author.core", sha256: HASH.toUpperCase() });
  await mods("approve", { name: "Nice ] Trees", sha256: HASH });
  expect(await fileOf("client_mod_policy.toml")).toContain(
    `[strictPinnedCompanionHashes.author.core]\nmodId = 'author.core'\npinnedSha256 = ['${HASH}']\n\n[approvedUnpairedClientMods.Nice.Trees]\n`,
  );
  const client = { mods: `author.core@2#${HASH}, nice ] trees#${HASH}` };
  expect((await mods("check", client)).text).toContain("Allowed");
  await mods("unapprove", { mod: "nice ] trees" });
  expect((await mods("check", client)).text).toContain("not approved");
  await mods("unpin", { mod: "author.core", sha256: HASH });
  expect((await mods("check", client)).text).toContain("no pinned hashes");
});

test("a server with no host gets its file to copy, and verdicts over HTTP", async () => {
  const token = await garrison.services.tokens.create("launcher", "admin");
  const verify = (body: object, bearer = token) =>
    fetch(`${garrison.url}/v1/mods/verify`, {
      method: "POST",
      headers: { authorization: `Bearer ${bearer}`, "content-type": "application/json" },
      body: JSON.stringify({ server: "far", ...body }),
    });
  const { message } = await mods("deny", { server: "far", mod: "Wallhack", by: "name" });
  expect(String(message.files[0]?.data)).toBe("[policy]\ndeniedClientModNames = ['Wallhack']\n");
  expect(await (await verify({ mods: [{ modId: null, assemblyName: "wallhack" }] })).json()).toEqual({
    allowed: false,
    reason: '"wallhack" is denied by server name policy.',
  });
  await mods("companion add", { server: "far", mod: "a.b" });
  expect(await (await verify({ mods: [] })).json()).toMatchObject({ allowed: false });
  await mods("companion remove", { server: "far", mod: "A.B" });
  expect(await (await verify({ mods: [] })).json()).toMatchObject({ allowed: true });
  const answers = [verify({ mods: [] }, "wrong"), verify({ mods: "x" }), verify({ server: "no", mods: [] })];
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([401, 400, 404]);
  expect((await garrison.discord.command(MEMBER, "mods list")).text).toContain("mods.view");
});

test("server_config.toml is a settings page that keeps its secrets", async () => {
  const page = await visit(garrison.discord, ADMIN, "settings", { page: "schedule1", server: "coop" });
  expect(await page.go("serverPassword")).not.toContain("hunter22");
  expect(await page.enter("Edit", "swordfish")).not.toMatch(/hunter22|swordfish/);
  await page.go("Confirm", "maxPlayers");
  expect(await page.go("More")).toContain("+ maxPlayers = 9 # few");
  expect(await page.go("Confirm")).toContain("so restart it");
  expect(await fileOf("server_config.toml")).toContain(
    CONFIG.replace("hunter22", "swordfish").replace("8", "9"),
  );
  expect((await garrison.discord.command(ADMIN, "audit")).text).not.toContain("swordfish");
});
