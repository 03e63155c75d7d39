import { beforeAll, describe, expect, test, vi } from "vitest";
import { HOUR, later, MINUTE } from "../../src/core/clock.ts";
import { operations } from "../../src/db/schema/operations.ts";
import { installRelease } from "../../src/practice/maintenance/releases.ts";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { MANIFEST } from "../../src/sources/steamcmd.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER, MODERATOR, OWNER } from "../support/discord/guild.ts";
import { type Garrison, runGarrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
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

const seconds = (instant: string) => Date.parse(instant) / 1000;

describe("a month of wipes", () => {
  const scope = thisSuite();
  const clock = new TestClock("2027-03-22T12:00:00Z");
  let garrison: Garrison;
  let upstream: Upstream;
  let game: InstalledGame;
  const say = async (path: string, given = {}, member = ADMIN) =>
    (await garrison.discord.command(member, path, given)).text;
  const announced = () => garrison.discord.textIn(CHANNELS.announcements);
  const count = () => garrison.foundation.db.$count(operations);

  beforeAll(async () => {
    upstream = await openUpstream(scope, () => clock.now());
    game = await installedGame(upstream, "oxide", scope);
    await game.startByHand();
    const wipes = {
      forceWipe: "map",
      calendar: [{ when: "every thursday 20:00" }, { when: "1st thursday 18:00", kind: "full" }],
    };
    const config = {
      timezone: "Europe/Berlin",
      sources: upstream.sources,
      servers: { main: { ...game.config, wipes } },
    };
    garrison = await startGarrison(config, { clock }, scope);
  });

  test("the calendar follows each rule's zone, merges what coincides, and sets the game's timer", async () => {
    expect(await say("wipe list")).toContain(
      [
        `1. <t:${seconds("2027-03-25T19:00Z")}:F>: map wipe`,
        `2. <t:${seconds("2027-04-01T18:00Z")}:F>: full wipe, with the monthly update, 3 merged`,
        `3. <t:${seconds("2027-04-08T18:00Z")}:F>: map wipe`,
      ].join("\n"),
    );
    expect(await say("nextwipe", {}, MEMBER)).toContain(
      `has its map wipe <t:${seconds("2027-03-25T19:00Z")}:R>`,
    );
    await expect
      .poll(game.commands)
      .toContain(`wipetimer.wipeunixtimestampoverride ${seconds("2027-03-25T19:00Z")}`);
  });

  test("a date that reads two ways is asked about", async () => {
    expect(await say("wipe schedule", { when: "05/12 19:00" })).toContain("Is 05/12 5 December or 12 May?");
    expect(await say("wipe schedule", { when: "25/03 21:00" })).toContain("It merges with");
  });

  test("a planned wipe is called off only after a preview, and can be reinstated", async () => {
    const { discord } = garrison;
    const listed = await say("wipe list");
    expect([await say("wipe cancel"), await say("wipe list")]).toEqual([
      expect.stringContaining("Call off this wipe"),
      listed,
    ]);
    expect(await say("wipe cancel", { number: 2 })).toContain("only by automatic updates");
    const off = await discord.confirmed(ADMIN, "wipe cancel", { number: 2 });
    expect(await say("wipe list")).toMatch(/2\. <t:\d+:F>: map wipe.*Called off.*1\. <t:\d+:F>: full wipe/s);
    const preview = await discord.press(ADMIN, off.message, "Reinstate");
    await discord.press(ADMIN, preview.message, "Confirm");
    expect(await say("wipe list")).toBe(listed);
  });

  test("members vote once each, and the winner is held for the next wipe", async () => {
    const { discord } = garrison;
    await say("mapvote add", { seed: 11, size: 3000, image: "https://maps.example/11.png" });
    await say("mapvote add", { seed: 22, name: "Snow" });
    await say("mapvote open");
    await expect.poll(announced).toContain("Vote for the next map");
    const ballot = discord.messagesIn(CHANNELS.announcements).at(-1) ?? expect.unreachable();
    expect(ballot.body.embeds?.[0]).toMatchObject({ image: { url: "https://maps.example/11.png" } });
    for (const member of [MEMBER, MEMBER, MEMBER, OWNER])
      await discord.press(member, ballot, "Seed 11, size 3000");
    for (const member of [OWNER, MODERATOR]) await discord.press(member, ballot, "Snow");
    expect(await say("mapvote show")).toContain("1. Seed 11, size 3000: 1 vote\n2. Snow: 2 votes");

    clock.set("2027-03-25T18:05:00Z");
    await expect.poll(announced).toContain("is **Snow**, with 2 of 3 votes");
    expect([ballot.buttons, await say("wipe next")]).toEqual([[], expect.stringContaining("Seed: 22")]);
  });

  test("the weekly wipe is announced, prepared early, and runs once on the hour", async () => {
    await expect.poll(announced).toContain("has its map wipe <t:");
    clock.set("2027-03-25T18:51:00Z");
    await expect.poll(() => game.commands().join()).toContain("The server wipes in");
    expect(await say("wipe now")).toContain("is busy with operation 1");
    expect(game.boots()).toBe(1);
    clock.set("2027-03-25T19:00:00Z");
    expect(await garrison.finished(1)).toMatchObject({
      status: "succeeded",
      dueAt: new Date("2027-03-25T19:00Z"),
    });
    await garrison.stop();
    garrison = await runGarrison(garrison, { clock });
    await expect
      .poll(game.commands)
      .toContain(`wipetimer.wipeunixtimestampoverride ${seconds("2027-04-01T18:00Z")}`);
    expect([await game.state(), await count()]).toMatchObject([{ seed: 22 }, 1]);
  });

  test("the monthly wipe waits past its hour for the build, and is one operation with the update", async () => {
    clock.set("2027-04-01T18:30:00Z");
    await expect.poll(() => say("nextwipe")).toContain("as soon as Rust's monthly update can be installed");
    await expect.poll(upstream.steam.calls.bind(upstream.steam)).not.toEqual([]);
    expect([await count(), game.boots()]).toEqual([1, 2]);

    const blueprints = game.read("server/main/player.blueprints.8.db");
    upstream.build(101, { protocol: NEXT_MONTH, at: later(clock.now(), -MINUTE) });
    upstream.release(101, { protocol: NEXT_MONTH });
    await expect.poll(() => count().finally(() => clock.advance(MINUTE / 4))).toBe(2);
    expect(await garrison.finished(2)).toMatchObject({ kind: "update", status: "succeeded" });
    expect([await game.state(), game.boots()]).toMatchObject([{ protocol: NEXT_MONTH, seed: 22 }, 3]);
    expect(game.read("server/main/player.blueprints.8.db")).not.toBe(blueprints);
    expect(await say("nextwipe")).toContain(`<t:${seconds("2027-04-08T18:00Z")}:R>`);
  });

  test("a wipe that Garrison slept through is reported, and does not stop the next", async () => {
    await garrison.stop();
    clock.set("2027-04-09T09:00:00Z");
    garrison = await runGarrison(garrison, { clock });
    await expect
      .poll(() => garrison.discord.textIn(CHANNELS.staffLog))
      .toContain("Planned wipe of main: missed");
    expect([await say("nextwipe"), await count()]).toEqual([
      expect.stringContaining(`${seconds("2027-04-15T18:00Z")}`),
      2,
    ]);
  });

  test("a countdown is cancelled at once, and begins again if its wipe is reinstated", async () => {
    await garrison.stop();
    clock.set("2027-04-15T17:51:00Z");
    garrison = await runGarrison(garrison, { clock });
    await expect.poll(count).toBe(3);
    expect(await say("wipe cancel")).toContain("is called off");
    expect(await garrison.finished(3)).toMatchObject({ status: "cancelled" });
    expect(await say("nextwipe")).toContain(`${seconds("2027-04-22T18:00Z")}`);
    await garrison.discord.confirmed(ADMIN, "wipe reinstate");
    await expect.poll(count).toBe(4);
    await garrison.discord.confirmed(ADMIN, "wipe cancel", { number: 1 });
    expect(await garrison.finished(4)).toMatchObject({ status: "cancelled" });
  });

  test.runIf(process.env.THOROUGH)(
    "a planned wipe that keeps failing is tried on, and staff who step in do not cause a second",
    async () => {
      const { discord, foundation, finished } = garrison;
      const toolbox = foundation.fleet.get("main").host?.toolbox ?? expect.unreachable();
      const full = vi.spyOn(toolbox, "freeBytes").mockResolvedValue(0);
      for (const [index, time] of ["18:00", "18:16", "18:32", "19:03"].entries()) {
        clock.set(`2027-04-22T${time}:00Z`);
        await expect.poll(count).toBe(5 + index);
        expect(await finished(5 + index)).toMatchObject({ status: "failed" });
      }
      full.mockRestore();
      const second = await discord.command(OWNER, "wipe now");
      expect(second.text).toContain("It takes the place of");
      expect(await operate(garrison, "wipe now")).toMatchObject({ status: "succeeded" });
      expect(await say("nextwipe")).toContain(`${seconds("2027-04-29T18:00Z")}`);
      expect((await discord.press(OWNER, second.message, "Confirm")).text).toContain(
        "wiped since the preview",
      );
    },
  );

  test("a wipe that is held up for hours before its countdown is missed", async () => {
    const boots = game.boots();
    const unsubscribe = garrison.foundation.operations.events.on("step", ({ name, phase }) => {
      if (name === "backup" && phase === "after") clock.advance(7 * HOUR);
    });
    const held = await operate(garrison, "wipe now").finally(unsubscribe);
    expect([held?.status, game.boots()]).toEqual(["missed", boots]);
  });

  test("a monthly build that something else installs takes the monthly wipe's place, and staff are told", async () => {
    await garrison.stop();
    clock.set("2027-05-06T17:00:00Z");
    upstream.build(102, { protocol: "2625.276.1" });
    upstream.steam.installIn(game.directory);
    installRelease(game.directory, { framework: "oxide", version: "2.0.102", at: clock.now() });
    garrison = await runGarrison(garrison, { clock });
    await garrison.connected();
    await operate(garrison, "restart now");
    await expect
      .poll(() => garrison.discord.textIn(CHANNELS.staffLog))
      .toContain("the planned full wipe is dropped");
    expect(await say("nextwipe")).toContain(`${seconds("2027-05-13T18:00Z")}`);
  });
});

test.runIf(process.env.THOROUGH)(
  "with no Oxide to tell, a hotfix on wipe day keeps the world, and the monthly build is the wipe",
  async () => {
    const clock = new TestClock("2027-02-04T18:50:00Z");
    const upstream = await openUpstream(undefined, () => clock.now());
    const game = await installedGame(upstream, "vanilla");
    // SteamCMD has run today, as it does at each start on a panel.
    const manifest = game
      .read(MANIFEST)
      .replace(/("LastUpdated"\s+")\d+/, `$1${seconds("2027-02-04T09:00Z")}`);
    game.write({ [MANIFEST]: manifest });
    await game.startByHand();
    const main = { ...game.config, wipes: { forceWipe: "map", seeds: [5] } };
    const { finished, discord } = await startGarrison(
      { sources: upstream.sources, servers: { main } },
      { clock },
    );
    await expect.poll(() => discord.textIn(CHANNELS.announcements)).toContain("monthly update");
    upstream.build(101);
    clock.advance(20 * MINUTE);
    expect(await finished(1)).toMatchObject({
      restored: true,
      result: expect.stringContaining("not the monthly one"),
    });
    expect(await game.state()).toMatchObject({ protocol: PROTOCOL, seed: 1337 });

    upstream.build(102, { protocol: NEXT_MONTH, at: later(clock.now(), HOUR) });
    clock.advance(2 * HOUR);
    expect(await finished(2)).toMatchObject({ status: "succeeded" });
    expect(await game.state()).toMatchObject({ protocol: NEXT_MONTH, seed: 5 });
    expect((await discord.command(MEMBER, "nextwipe")).text).toContain(`${seconds("2027-03-04T19:00Z")}`);
  },
);

test("with no host, a new Oxide is worth a restart, but not near the daily one, nor while a rival plugin is loaded", async () => {
  const clock = new TestClock("2027-01-19T03:45:00Z");
  const upstream = await openUpstream(undefined, () => clock.now());
  const switches = { "practice.framework": "oxide", "practice.frameworkversion": "2.0.99" };
  const [near, taken, free] = await Promise.all([
    gameInProcess(switches),
    gameInProcess(switches),
    gameInProcess(switches),
  ]);
  pluginsOf(taken.game).add({ name: "SmoothRestarter" });
  const updates = { auto: true };
  const servers = {
    near: { ...near.config, updates, restart: { daily: ["04:00"] } },
    taken: { ...taken.config, updates },
    free: { ...free.config, updates },
  };
  const { discord, foundation } = await startGarrison({ sources: upstream.sources, servers }, { clock });
  await expect.poll(() => free.commands().join()).toContain("a new Oxide release");
  await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("The schedules of taken are unarmed");
  expect(await foundation.operations.running()).toMatchObject([{ server: "free", kind: "restart" }]);

  pluginsOf(taken.game).unload("SmoothRestarter");
  clock.advance(MINUTE);
  await expect.poll(() => taken.commands().join()).toContain("a new Oxide release");
});
