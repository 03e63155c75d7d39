import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/core/package.ts";
import { chat, join as joinGame, report } from "../../src/practice/modules/players.ts";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { installWithAddons } from "../support/addons.ts";
import { ADMIN, MEMBER, MODERATOR, ROLES } from "../support/discord/guild.ts";
import { visit } from "../support/discord/visitor.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";

const scope = thisSuite();
const calls: string[] = [];
const numbered = (count: number, prefix: string) =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const idOf = (index: number) => String(76561190000000100n + BigInt(index));
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;

function register(api) {
  for (const id of numbered(30, "spare"))
    api.tab({ id, group: "utility", permission: "rcon.any", render: () => ({}) });
  api.tab({
    id: "long",
    order: 150,
    activate: () => calls.push("activate"),
    deactivate: () => calls.push("deactivate"),
    render: () => ({
      text: `${"*".repeat(3000)}\nThe end`,
      items: numbered(100, "item").map((id) => ({ id, label: id.padEnd(200, "*"), detail: "_".repeat(900) })),
      buttons: numbered(23, "button").map((label) => ({ label, press: () => label })),
    }),
  });
}

beforeAll(async () => {
  main = await gameInProcess({ "practice.framework": "oxide" }, scope);
  pluginsOf(main.game).add({ name: "Kits", config: '{"Rate": 1}' });
  const config = {
    addons: [packagePath("examples/addons/restart-vote.ts")],
    servers: {
      main: { ...main.config, host: { directory: main.game.directory, start: "./start.sh" } },
      other: (await gameInProcess({}, scope)).config,
    },
    staff: {
      admin: { roles: [ROLES.admin], allow: ["*"] },
      helper: { roles: [ROLES.moderator], allow: ["moderation.whois", "moderation.kick"], servers: ["main"] },
    },
  };
  garrison = await runGarrison(await installWithAddons([{ id: "many", register }], config, scope));
  for (const index of [0, 1, 2, 3]) joinGame(main.game, idOf(index), `Player ${index}`);
});

const open = (tab?: string, member = ADMIN) =>
  visit(garrison.discord, member, "panel", tab ? { tab, server: "main" } : {});
const playerAt = (index: number) => main.game.players.get(idOf(index));

test("tabs come by group and order, to those who may use them", async () => {
  const names = (await open()).options().map((label) => label.replace(/^\S+ /, ""));
  expect(names.slice(0, 9)).toEqual([
    "Servers",
    "long",
    "Operations",
    "Players",
    "Reports",
    "Plugins",
    "Restart vote",
    "Settings",
    "spare0",
  ]);
  expect((await open(undefined, MEMBER)).options()).toEqual(["⚙️ Settings", "Your settings"]);
  expect((await open("servers", MEMBER)).message.text).toContain("panel.servers");
});

test("a tab is told when it is entered and left, and any number of tabs is within reach", async () => {
  const panel = await open();
  await panel.go("🧩 long", "Refresh", "More tabs", "🧩 spare29", "More tabs", "🧩 long", "Close");
  expect(calls).toEqual(["activate", "deactivate", "activate", "deactivate"]);
});

test("long text, items and buttons all page", async () => {
  const panel = await open("many.long");
  let [text, controls] = [panel.message.text, [...panel.options(), ...panel.message.buttons]];
  while (panel.message.buttons.includes("Next")) {
    text += await panel.go("Next");
    controls = [...controls, ...panel.options(), ...panel.message.buttons];
  }
  expect(text).toContain("The end");
  expect(new Set(controls.filter((label) => /^(item|button)\d/.test(label))).size).toBe(123);
});

test("a button runs its command with its preview, and the tab is refreshed after it", async () => {
  const panel = await open();
  await panel.go("main");
  await eventually(async () => expect(await panel.go("Refresh")).toContain("4/100 players"));
  await panel.enter("Say", { message: "Hello" });
  expect(main.commands().join()).toContain("Hello");
  await panel.go("Restart");
  expect(await panel.go("Confirm")).toContain("Restart under way");
  expect(panel.message.buttons).toContain("Cancel restart");
  await panel.go("🔧 Operations", "main", "Operation 1", "Cancel it");
  await garrison.finished(1);
  expect(await panel.go("Show", "Back to the panel")).toMatch(/Operation 1.*cancelled/);
  expect(panel.message.buttons).not.toContain("Cancel it");
});

test("players get only the buttons that the viewer may use", async () => {
  const panel = await open("players", MODERATOR);
  await panel.go("Player 3");
  expect(panel.message.buttons).toEqual(["Whois", "Kick", "Refresh", "Close"]);
  await panel.enter("Kick", { reason: "Rude" });
  expect(playerAt(3)).toBeUndefined();
});

test("a report is claimed and dismissed, and a button that is out of date does nothing", async () => {
  report(main.game, playerAt(0), playerAt(1), "cheating", "flying");
  const [panel, stale] = [await open("reports"), await open("reports")];
  await eventually(async () => expect(await stale.go("Refresh")).toContain("1 open report"));
  await stale.go("Report 1");
  expect(await panel.go("Refresh", "Report 1", "Claim")).toContain("claimed by admin");
  expect(await panel.go("Dismiss")).toContain("0 open reports");
  expect(await stale.go("Claim")).toContain("can no longer be done");
});

test("a plugin is configured, unloaded and loaded from its tab", async () => {
  const panel = await open("plugins");
  expect(await panel.go("Kits", "Configure")).toContain("Rate");
  expect(await panel.go("Back")).toContain("🧩 Plugins");
  expect(await panel.go("Unload")).toContain("**Kits** · 1.0.0, unloaded");
  expect(await panel.go("Load")).toContain("**Kits** · 1.0.0, loaded");
});

test("the example add-on restarts a server once enough players vote, until staff veto it", async () => {
  expect(await readFile(join(garrison.folder, "addons/restart-vote.toml"), "utf8")).toMatch(
    /keyword = .!restart./,
  );
  const panel = await open("restart-vote.votes");
  await panel.go("Vote settings", "Percent of players needed", "More", "Back");
  for (const text of ["!restart", "!restart"]) chat(main.game, text, playerAt(0));
  await eventually(() => expect(main.commands().join("\n")).toContain("1 of 2 votes"));
  expect((await garrison.discord.command(MEMBER, "restart-votes", { server: "main" })).text).toContain(
    "restart: 1.",
  );
  chat(main.game, "!RESTART", playerAt(1));
  await eventually(async () =>
    expect(await garrison.foundation.operations.running()).toMatchObject([
      { kind: "restart", initiator: { name: "restart-vote" } },
    ]),
  );
  const [{ id }] = await garrison.foundation.operations.running();
  expect(await panel.go("Veto the restart")).toContain("The restart is cancelled.");
  expect(await garrison.finished(id)).toMatchObject({ status: "cancelled" });
});
