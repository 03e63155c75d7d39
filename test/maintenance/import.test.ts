import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { convertConfig } from "../../src/cli/import/tools.ts";
import { main } from "../../src/cli/import.ts";
import { loadEnvironment } from "../../src/config/environment.ts";
import { DAY } from "../../src/core/clock.ts";
import { cli } from "../support/cli.ts";
import { ADMIN } from "../support/discord/guild.ts";
import { type Installation, installGarrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { openUpstream } from "../support/upkeep.ts";

const WEBHOOK = "https://discord.com/api/webhooks/100000000000000099/webhook-token";
const TARGET = {
  id: "main",
  hasHost: false,
  hasForceWipe: false,
  timezone: "UTC",
  now: new Date("2027-01-10"),
};
const OFFLINE = { game: "rust", rcon: { port: 1, password: "password" } };

function convert(values: object, target = TARGET) {
  const { conversion } = convertConfig(JSON.stringify(values), "a.json", target);
  const settings = Object.fromEntries(
    conversion.settings.map(({ path, value }) => [path.slice(2).join("."), value]),
  );
  const left = Object.fromEntries(
    [...conversion.left].flatMap(([why, keys]) => keys.map((key) => [key, why])),
  );
  return { settings, left, nextWipe: conversion.nextWipe };
}

/** Runs the import in this process, and returns what it prints. */
async function importing(
  { folder, variables }: Installation,
  files: Record<string, string>,
  ...flags: string[]
) {
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
  const printed = vi.spyOn(console, "log").mockImplementation(() => undefined);
  try {
    await main(
      [...Object.keys(files).map((name) => join(folder, name)), ...flags],
      await loadEnvironment(folder, variables),
    );
    return printed.mock.calls.join("\n");
  } finally {
    printed.mockRestore();
  }
}

test("both plugins' settings and a ban list are taken over, and Garrison runs on them", async () => {
  const game = await gameInProcess();
  const installation = await installGarrison({
    sources: (await openUpstream()).sources,
    servers: { main: game.config },
  });
  const day = new Date(Date.now() + 60 * DAY).toISOString().slice(0, 10);
  const updater = {
    ...{
      ServerDirectory: game.game.directory,
      ServerStartScript: "/srv/my rust/start.sh",
      CountdownMinutes: 3,
    },
    ...{ DiscordNotificationsEnabled: true, DiscordWebhookUrl: WEBHOOK, HttpTimeoutMs: 3000, Novel: true },
    ...{ CustomWipeDay: day, CustomWipeTime: "23:30", NextWipeSeed: "777", NextWipeKeepBps: false },
    NextWipeDeletePluginDatafiles: '["Homes.json"]',
  };
  const files = {
    "FeedMeUpdates.json": Buffer.from(`\uFEFF${JSON.stringify(updater)}`, "utf16le"),
    "SmoothRestarter.json": JSON.stringify({ "Daily restarts": ["20:00", "4:30:00"], "Enable UI": true }),
    "bans.cfg": 'banid 76561190000000002 "Bo" "cheating" -1\r\n',
  };
  for (const [name, data] of Object.entries(files)) await writeFile(join(installation.folder, name), data);
  const { code, stdout, stderr } = await cli(installation, "import", ...Object.keys(files));
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(
    /Not carried over:\n.*HttpTimeoutMs: .*Novel: .*Not carried over:\n.*Enable UI: .*bans.cfg: 1 ban/s,
  );
  const config = await readFile(join(installation.folder, "garrison.toml"), "utf8");
  expect(stdout + config).not.toContain("webhook-token");
  expect(config).not.toContain("777");

  const { discord, foundation } = await runGarrison(installation);
  expect(foundation.config.operations.webhook).toContain("webhook-token");
  expect(foundation.fleet.get("main").config).toMatchObject({
    host: { start: "'/srv/my rust/start.sh'" },
    restart: {
      countdown: 180_000,
      daily: [
        { hour: 4, minute: 30 },
        { hour: 20, minute: 0 },
      ],
    },
    updates: { auto: true },
  });
  const { text } = await discord.command(ADMIN, "wipe list");
  expect(text).toMatch(/Seed: 777\nClear blueprints: yes\nData files: Homes.json/);
  expect(text).toContain(`${Date.parse(`${day}T23:30Z`) / 1000}`);
  await expect.poll(() => game.commands().join()).toContain("banid 76561190000000002");
});

test("a dry run, a file that is something else and an invalid result change nothing", async () => {
  const installation = await installGarrison({ servers: { one: OFFLINE, two: OFFLINE } });
  const read = () => readFile(join(installation.folder, "garrison.toml"), "utf8");
  const before = await read();
  const good = { "good.json": '{"Daily restarts": ["4:00"]}' };
  await expect(importing(installation, good)).rejects.toThrow("--server: one, two");
  expect(await importing(installation, good, "--server", "two", "--dry-run")).toContain(
    'servers.two.restart.daily = ["04:00"]',
  );
  for (const [text, cause] of [
    ['{"Chat prefix": "x"}', "is not the config of FeedMeUpdates or SmoothRestarter"],
    ['{"Daily restarts": [', "bad.json, line 1"],
    ['{"ServerDirectory": "/srv", "ServerIdentity": "../x"}', "host.identity must be a folder's name"],
  ] as const)
    await expect(importing(installation, { ...good, "bad.json": text }, "--server", "two")).rejects.toThrow(
      cause,
    );
  expect([await read(), (await readdir(installation.folder)).sort()]).toEqual([
    before,
    ["bad.json", "garrison.toml", "good.json"],
  ]);
});

test.each([
  [{ CustomWipeDay: "05/12/2027", CustomWipeTime: "19:00" }, "CustomWipeDay", "5 December or 12 May"],
  [{ NextWipeSeed: "4000000000" }, "NextWipeSeed", "from 1 to 2147483647"],
  [
    { NextWipeMapUrl: "https://maps.example/a.map", NextWipeLevel: "Barren" },
    "NextWipeLevel",
    "its own terrain",
  ],
  [{ SchemeFile: "scheme.txt", UseScheme: false }, "SchemeFile", "switched off"],
  [{ DailyRestartTime: "04:00" }, "DailyRestartTime", "set restart.daily"],
])("of %j, %s is named as left", (values, key, why) => {
  expect(convert({ ServerDirectory: "/srv", ...values }).left[key]).toContain(why);
});

test("a Windows service and a scheme are carried over, and a host that is there stays", () => {
  const values = {
    serverdirectory: "D:\\rust",
    RustOnService: true,
    ServiceName: "Rust",
    UseScheme: "True",
    SchemeFile: "s.txt",
  };
  expect(convert(values).settings).toMatchObject({
    "host.supervisor": "windows",
    "host.service": "Rust",
    "updates.scheme": "D:\\rust\\s.txt",
  });
  expect(Object.keys(convert(values, { ...TARGET, hasHost: true }).settings).join()).not.toContain("host.");
});

if (process.env.REFERENCE_DATA)
  test.each([
    ["feedmeupdates/FeedMeUpdates.linux.json", 'host.directory = "/home/user/rust-server"'],
    ["feedmeupdates/FeedMeUpdates.windows.json", "host.directory = 'D:\\rust-server'"],
    ["oxide/config/SmoothRestarter.json", 'restart.daily = ["20:00"]'],
  ])("every key of the real %s is known", async (path, setting) => {
    const text = await readFile(`${process.env.REFERENCE_DATA}/real/${path}`, "utf8");
    const printed = await importing(await installGarrison({ servers: { main: OFFLINE } }), {
      "real.json": text,
    });
    expect(printed).toContain(setting);
    expect(printed).not.toMatch(/does not know it|must be/);
  });
