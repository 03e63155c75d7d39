import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { HOUR, later, MINUTE, SECOND } from "../../src/core/clock.ts";
import { zipOf } from "../../src/practice/maintenance/archives.ts";
import { installPlugin } from "../../src/practice/plugins/source.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { thisSuite } from "../support/scope.ts";
import {
  type InstalledGame,
  installedGame,
  NEXT_MONTH,
  openUpstream,
  operate,
  PROTOCOL,
  type Upstream,
} from "../support/upkeep.ts";

const WEBHOOK = "100000000000000099/webhook-token";
const scope = thisSuite();
const clock = new TestClock("2027-01-19T10:00:00Z");
const hooked: string[] = [];
let garrison: Garrison;
let upstream: Upstream;
let main: InstalledGame;
let second: InstalledGame;

const say = async (path: string, given = {}) => (await garrison.discord.command(ADMIN, path, given)).text;
const update = (given = {}) => operate(garrison, "update now", { server: "main", ...given });
const staffLog = () => garrison.discord.textIn(CHANNELS.staffLog);
/** Lets the answers that Garrison remembers grow old. */
const anHourLater = () => clock.advance(HOUR + MINUTE);

beforeAll(async () => {
  upstream = await openUpstream(scope, () => clock.now());
  main = await installedGame(upstream, "oxide", scope);
  second = await installedGame(upstream, "carbon", scope);
  for (const name of ["Kits", "Homes"]) installPlugin(main.directory, "oxide", { name });
  main.write({ "runds.sh": "The owner's", "oxide/oxide.config.json": "The owner's" });
  second.write({ "carbon/config.json": "The owner's" });
  await Promise.all([main.startByHand(), second.startByHand()]);
  const config = {
    sources: upstream.sources,
    operations: { webhook: `https://discord.com/api/webhooks/${WEBHOOK}` },
    servers: { main: { ...main.config, updates: { scheme: "scheme.txt" } }, second: second.config },
  };
  garrison = await startGarrison(config, { clock }, scope);
  garrison.discord.route(`POST /webhooks/${WEBHOOK}`, ({ body }) => {
    hooked.push(JSON.stringify(body));
    return { id: "100000000000000098" };
  });
});

describe("looking for updates", () => {
  test("nothing outside is contacted unasked, and one check serves all servers", async () => {
    expect(await say("update version")).toContain(`**main**: build 100, protocol ${PROTOCOL}, Oxide 2.0.100`);
    expect([...upstream.steam.calls(), ...upstream.releases.requests]).toEqual([]);
    expect((await say("update check")).match(/: current/g)).toHaveLength(4);
    await say("update check");
    expect([upstream.steam.calls().length, upstream.releases.requests.length]).toEqual([1, 2]);
    expect((await garrison.discord.command(MEMBER, "update check")).text).toContain("update.check");
  });

  test("a silent Steam is unknown, which updates nothing", async () => {
    upstream.steam.failWith("silence");
    anHourLater();
    expect(await say("update check")).toContain("Build 100: unknown. SteamCMD named no build");
    expect(await say("update now", { server: "main" })).toContain("Nothing is known to be newer");
    upstream.steam.failWith();
  });

  test("a new build is seen past SteamCMD's cache, and waits for an Oxide that came after it", async () => {
    anHourLater();
    upstream.build(101, {
      files: [
        ["Bundles/shared.bundle", "101"],
        ["runds.sh", "Steam's new"],
      ],
    });
    expect(await say("update check", { server: "main" })).toContain("Build 100: **101 is newer**");
    expect(await say("update now", { server: "main" })).toMatch(
      /Oxide 2.0.100 is older than the build.*override:true/,
    );
  });

  test("a scheme's invalid line is named, and the default logic applies", async () => {
    upstream.release(101, { files: { "oxide/oxide.config.json": "Oxide's" } });
    anHourLater();
    const withScheme = async (text: string) => {
      await writeFile(join(garrison.folder, "scheme.txt"), text);
      return say("update check", { server: "main" });
    };
    expect(await withScheme("\uFEFF// Only fixes\r\noxide(s)=oxide\r\n")).toContain("passes this one over");
    expect(await withScheme("server=server\n\noxide(x)=oxide")).toMatch(
      /line 3.*would install build 101 with Oxide 2.0.101/s,
    );
  });
});

describe("a failure before the countdown disturbs nobody", () => {
  async function expectUndisturbed(cause: string) {
    const [files, boots] = [main.programFiles(), main.boots()];
    expect(await update()).toMatchObject({ status: "failed", result: expect.stringContaining(cause) });
    expect([main.programFiles(), main.boots()]).toEqual([files, boots]);
    expect(main.commands().filter((line) => /^(say|kick|quit)/.test(line))).toEqual([]);
  }

  test("SteamCMD is not tried again on a full disk", async () => {
    upstream.steam.failWith("0x202");
    await expectUndisturbed("the disk is full (state 0x202)");
    expect(upstream.downloads()).toHaveLength(1);
  });

  test("space is checked before anything is copied", async () => {
    const toolbox = garrison.foundation.fleet.get("main").host?.toolbox ?? expect.unreachable();
    const full = vi.spyOn(toolbox, "freeBytes").mockResolvedValue(1024);
    await expectUndisturbed("is free").finally(() => full.mockRestore());
  });

  test.each([
    ["cannot be unpacked", zipOf({ "../../../../../escaped.txt": "out" })],
    ["cannot be unpacked", Buffer.from("<html>Not found</html>")],
    ["does not hold Oxide", zipOf({ "readme.txt": "Another thing" })],
  ])("an archive that %s", async (cause, archive) => {
    upstream.release(101, { archive });
    anHourLater();
    await expectUndisturbed(cause);
    expect([main.has("escaped.txt"), main.has("../escaped.txt")]).toEqual([false, false]);
  });
});

describe("updating", () => {
  test("game and Oxide go in together after a passing failure, and the owner's files stay", async () => {
    upstream.release(101, { files: { "oxide/oxide.config.json": "Oxide's" }, breaks: ["Homes"] });
    upstream.steam.failWith("0x602");
    anHourLater();
    // Garrison gives a missing plugin some seconds to compile.
    const hurry = setInterval(() => main.commands().at(-1) === "oxide.plugins" && clock.advance(SECOND), 50);
    const done = await update().finally(() => clearInterval(hurry));
    expect(done).toMatchObject({
      status: "succeeded",
      result: expect.stringContaining("stopped loading: Homes"),
    });
    expect(await say("update version", { server: "main" })).toContain(
      `build 101, protocol ${PROTOCOL}, Oxide 2.0.101`,
    );
    expect(["Bundles/shared.bundle", "runds.sh", "oxide/oxide.config.json"].map(main.read)).toEqual([
      "101",
      "The owner's",
      "The owner's",
    ]);
    expect(main.commands().filter((line) => /^(server.save|quit)/.test(line))).toEqual([
      "server.save",
      "quit",
    ]);
    expect(await say("operations show")).toMatch(/✅ Download the game \(.*Build 101 changes.*✅ Verify/s);
    await expect
      .poll(() => hooked.slice(-2).join())
      .toMatch(/Update of main: under way.*Update of main: done/);
  });

  test.runIf(process.env.THOROUGH)(
    "a second server takes the same download, and staff may override the wait for Carbon",
    async () => {
      const downloads = upstream.downloads().length;
      expect(await say("update now", { server: "second" })).toContain(
        "Carbon 2.0.100 is older than the build",
      );
      expect(await update({ server: "second", override: true })).toMatchObject({ status: "succeeded" });
      expect(await say("update version", { server: "second" })).toMatch(/build 101, .* Carbon 2.0.100/);
      expect([upstream.downloads().length, second.read("carbon/config.json")]).toEqual([
        downloads,
        "The owner's",
      ]);
    },
  );

  test("a monthly build that does not come up is taken back, and nothing is wiped", async () => {
    upstream.build(102, { protocol: NEXT_MONTH, crashes: true, drops: ["Bundles/old.bundle"] });
    upstream.release(102, { protocol: NEXT_MONTH });
    anHourLater();
    const [files, world] = [main.programFiles(), main.read("server/main/proceduralmap.3500.1337.274.sav")];
    expect(await update()).toMatchObject({
      status: "failed",
      restored: true,
      result: expect.stringContaining("exited before it was ready"),
    });
    expect([main.programFiles(), main.read("server/main/proceduralmap.3500.1337.274.sav")]).toEqual([
      files,
      world,
    ]);
    expect(main.has("server/main/player.states.275.db")).toBe(false);
    expect(await main.state()).toMatchObject({ protocol: PROTOCOL });
    expect(await say("operations list")).toMatch(/Update of main: failed after \S+, restored/);
    expect(await say("wipe undo", { server: "main" })).toContain("has not wiped");
  });

  test("while GitHub limits requests it is left alone, and uMod's word is not enough for a new build", async () => {
    upstream.releases.rateLimited = true;
    anHourLater();
    expect(await say("update check", { server: "main" })).toMatch(
      /2.0.102 is newer.*Nothing says which protocol/s,
    );
    const asked = () => upstream.releases.requests.filter((path) => path.startsWith("/repos/")).length;
    const before = asked();
    clock.advance(2 * MINUTE);
    await say("update check", { server: "main" });
    expect(asked()).toBe(before);
    upstream.releases.rateLimited = false;
  });

  test("switched on, it waits for Oxide and says so, then runs the monthly update as an announced wipe", async () => {
    anHourLater();
    upstream.build(103, { protocol: NEXT_MONTH, at: later(clock.now(), -MINUTE) });
    await say("update auto", { server: "main", enabled: true });
    await expect.poll(staffLog).toContain("main stays on its old build");
    const finished = new Promise((resolve) => garrison.foundation.operations.events.on("finished", resolve));
    upstream.release(103, { protocol: NEXT_MONTH });
    clock.advance(11 * MINUTE);
    expect(await finished).toMatchObject({
      status: "succeeded",
      result: expect.stringContaining("Cleared the world"),
    });
    expect(await main.state()).toMatchObject({ protocol: NEXT_MONTH });
    expect(main.has("Bundles/old.bundle")).toBe(false);
    await expect
      .poll(() => garrison.discord.textIn(CHANNELS.announcements))
      .toContain("has had its map wipe");
    expect(await say("wipe undo", { server: "main" })).toContain(
      "save protocol 274, and the game now has 275",
    );
  });
});
