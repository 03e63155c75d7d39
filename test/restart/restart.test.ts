import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MINUTE, SECOND } from "../../src/core/clock.ts";
import { join as joinGame } from "../../src/practice/modules/players.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER, OWNER } from "../support/discord/guild.ts";
import { runGarrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess, gameProcess } from "../support/practice.ts";

const acting = (commands: string[]) =>
  commands.filter((line) => !/^(serverinfo|console\.tail|practice\.)/.test(line));

test("a restart goes from the countdown to a server that is back up", async () => {
  const game = await gameProcess({ "practice.players": 2, "practice.bootms": 1200 });
  await game.startByHand();
  const restart = { countdownPoints: ["2"], tickCommand: "echo {seconds:sfmt::<min#2!>:<sec#2>} {reason}" };
  const garrison = await startGarrison({ servers: { main: { ...game.config, restart } } });
  const { discord } = garrison;
  const events: unknown[] = [];
  garrison.foundation.operations.events.on("started", ({ reason, initiator }) =>
    events.push([reason, initiator.name]),
  );
  garrison.foundation.operations.events.on("tick", ({ secondsLeft }) => events.push(secondsLeft));

  const preview = await discord.command(ADMIN, "restart now", { in: "4", reason: 'New "plugins"' });
  expect(preview.text).toContain("After a countdown of 4s, Garrison will save the world, kick 2 players");
  expect(preview.message.buttons).toEqual(["Confirm", "Cancel"]);
  expect(await garrison.foundation.operations.running()).toEqual([]);
  await discord.press(ADMIN, preview.message, "Confirm");
  expect(preview.message.buttons).toEqual([]);

  expect(await garrison.finished(1)).toMatchObject({ status: "succeeded" });
  expect(await game.run("console.tail")).toContain("Server startup complete");
  expect(game.boots()).toBe(2);
  expect(acting(game.commands())).toEqual([
    expect.stringMatching(/^say The server restarts in \ds \(New "plugins"\)\.$/),
    expect.stringMatching(/^echo 00:0\d "New 'plugins'"$/),
    "say Restart in 2s.",
    `echo 00:02 "New 'plugins'"`,
    ...[
      "server.save",
      "server.writecfg",
      'kickall "The server is restarting. Come back in a few minutes."',
      "quit",
    ],
  ]);
  expect(events).toEqual([['New "plugins"', "admin"], 2, 0]);
  await expect
    .poll(() => discord.textIn(CHANNELS.staffLog))
    .toMatch(/Restart of main: done.*Saved 81,.*main is back up/s);
  expect(discord.messagesIn(CHANNELS.staffLog)).toHaveLength(1);
});

describe("before the countdown ends", () => {
  async function setUp(settings = {}) {
    const clock = new TestClock("2026-07-01T10:00:00Z");
    const main = await gameInProcess();
    joinGame(main.game, "76561190000000001", "Player");
    const config = { timezone: "Europe/Berlin", servers: { main: main.config }, ...settings };
    return { clock, main, ...(await startGarrison(config, { clock })) };
  }

  test("its status is public, it holds the server, and its button cancels it", async () => {
    const messages = { de: { restartCancelled: "Neustart abgebrochen." } };
    const { discord, main, foundation } = await setUp({ language: "de", messages });
    const cancelled: unknown[] = [];
    foundation.operations.events.on("cancelled", ({ cancelledBy }) => cancelled.push(cancelledBy?.name));
    await discord.confirmed(ADMIN, "restart now", { in: "14:30" });
    const due = Date.parse("2026-07-01T12:30:00Z") / SECOND;

    await expect
      .poll(async () => (await discord.command(MEMBER, "status")).text)
      .toContain(`Restart <t:${due}:R>`);
    expect((await discord.command(ADMIN, "restart status")).text).toContain(
      `restarts <t:${due}:R>, begun by admin`,
    );
    expect((await discord.command(ADMIN, "server stop")).text).toContain(
      "main is busy with operation 1, its restart",
    );
    await expect.poll(() => discord.messagesIn(CHANNELS.staffLog)[0]?.buttons).toEqual(["Cancel restart"]);
    const [progress] = discord.messagesIn(CHANNELS.staffLog);
    expect((await discord.press(MEMBER, progress, "Cancel restart")).text).toContain(
      "You need the permission restart.cancel",
    );
    expect((await discord.press(OWNER, progress, "Cancel restart")).text).toContain("is cancelled");

    await expect.poll(() => progress.text).toContain("Cancelled by owner.");
    await expect
      .poll(() => acting(main.commands()))
      .toEqual([
        expect.stringMatching(/^say The server restarts in 2h \d+min.* \(asked for by admin\)\.$/),
        "say Neustart abgebrochen.",
      ]);
    expect(cancelled).toEqual(["owner"]);
    expect((await discord.command(ADMIN, "restart cancel")).text).toContain("is not counting down");
  });

  test("a preview takes one answer, from its caller, who must still be allowed, even after a restart", async () => {
    const first = await setUp();
    const { discord, clock } = first;
    const [preview, declined, stale] = await Promise.all(
      [1, 2, 3].map(async () => (await discord.command(ADMIN, "restart now", { in: "2h" })).message),
    );
    await first.stop();
    const { foundation } = await runGarrison(first, { clock });

    expect((await discord.press(OWNER, preview, "Confirm")).text).toContain(
      "Only the person who ran the command",
    );
    expect((await discord.press({ ...ADMIN, roles: [] }, preview, "Confirm")).text).toContain(
      "You need the permission",
    );
    expect((await discord.press(ADMIN, declined, "Cancel")).text).toBe("Cancelled. Nothing was changed.");
    expect(await foundation.operations.running()).toEqual([]);
    const twice = await Promise.all([
      discord.press(ADMIN, preview, "Confirm"),
      discord.press(ADMIN, preview, "Confirm"),
    ]);
    expect(twice.filter(({ text }) => text === "This has been answered already.")).toHaveLength(1);
    expect(await foundation.operations.running()).toHaveLength(1);
    clock.advance(16 * MINUTE);
    expect((await discord.press(ADMIN, stale, "Confirm")).text).toContain("expired");
  });

  test("the game's own countdown blocks a restart, shows in /status, and can be cancelled", async () => {
    const { discord, main } = await setUp();
    main.game.run("restart 300", () => undefined);
    expect((await discord.command(ADMIN, "restart now")).text).toContain(
      "counting down to a restart of its own",
    );
    expect((await discord.command(MEMBER, "status")).text).toContain("Counting down to a restart");
    expect((await discord.command(ADMIN, "restart cancel")).text).toContain("is cancelled");
    expect(main.commands()).toContain("restart -1");
    expect((await discord.command(ADMIN, "restart now")).message.buttons).toContain("Confirm");
  });

  test("one that Garrison slept through is reported, and not run late", async () => {
    const first = await setUp();
    await first.discord.confirmed(ADMIN, "restart now", { in: "5m" });
    await first.stop();
    first.clock.advance(180 * MINUTE);
    const garrison = await runGarrison(first, { clock: first.clock });
    expect(await garrison.finished(1)).toMatchObject({ status: "missed" });
    expect(first.main.commands()).not.toContain("quit");
    await expect.poll(() => first.discord.textIn(CHANNELS.staffLog)).toContain("Restart of main: missed");
  });
});

test("a failed save leaves the server running, and force restarts it even when it ignores quit", async () => {
  const game = await gameProcess();
  await game.startByHand();
  await game.run("practice.failsave true");
  await game.run("practice.ignorequit true");
  const restart = { stopTimeout: "1s", countdown: "1h", skipWhenEmpty: true, chatNotices: false };
  const { discord, finished } = await startGarrison({ servers: { main: { ...game.config, restart } } });

  await discord.confirmed(ADMIN, "restart now");
  expect(await finished(1)).toMatchObject({
    status: "failed",
    result: expect.stringContaining("left running"),
  });
  expect(acting(game.commands())).toEqual(["server.save"]);

  await discord.confirmed(ADMIN, "restart now", { force: true });
  expect(await finished(2)).toMatchObject({ status: "succeeded" });
  expect(game.boots()).toBe(2);
  await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("was forced to");
});

test("a script that loops does not bring a stopped server back, and one that fails is reported", async () => {
  const game = await gameProcess();
  const script = join(game.directory, "start.sh");
  await writeFile(script, `#!/bin/sh\nwhile true; do ${game.launchLine}; echo looped >> loops; done\n`);
  await game.startByHand();
  const { discord, finished, foundation } = await startGarrison({ servers: { main: game.config } });
  expect((await discord.command(ADMIN, "server start")).text).toContain("running already");

  await discord.confirmed(ADMIN, "restart now", { in: "0" });
  expect(await finished(1)).toMatchObject({ status: "succeeded" });
  await discord.confirmed(ADMIN, "server stop");
  expect(await finished(2)).toMatchObject({ status: "succeeded" });
  expect(await foundation.fleet.get("main").host?.supervisor?.isRunning()).toBe(false);
  expect({ boots: game.boots(), up: await game.isUp() }).toEqual({ boots: 2, up: false });
  expect((await discord.command(ADMIN, "restart now")).text).toContain("Start it with /server start");

  await writeFile(script, "#!/bin/sh\nexit 3\n");
  await discord.command(ADMIN, "server start");
  expect(await finished(3)).toMatchObject({
    status: "failed",
    result: expect.stringMatching(/exited before it was ready.*garrison-main\.log/),
  });
});
