import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { MINUTE, SECOND } from "../../src/core/clock.ts";
import { operations } from "../../src/db/schema/operations.ts";
import { Power } from "../../src/orchestrator/power.ts";
import { diagnose, follow } from "../../src/services/watchdog/diagnosis.ts";
import { TestClock } from "../support/clock.ts";
import { CHANNELS } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { operate } from "../support/upkeep.ts";

const scope = thisSuite();
const clock = new TestClock();
let garrison: Garrison;
let game: Awaited<ReturnType<typeof gameProcess>>;

const staffLog = () => garrison.discord.textIn(CHANNELS.staffLog);
const count = () => garrison.foundation.db.$count(operations);

/** Lets time run fast until the watchdog has looked at the process that many times. */
async function passLooks(looks: number, stepMs: number) {
  const supervisor = garrison.foundation.fleet.get("main").host?.supervisor ?? expect.unreachable();
  const { isRunning } = supervisor;
  let seen = 0;
  supervisor.isRunning = () => isRunning().finally(() => seen++);
  for (let look = 1; look <= looks; look += 1) {
    clock.advance(stepMs);
    await expect.poll(() => [seen, clock.advance(SECOND / 2)][0]).toBeGreaterThanOrEqual(look);
  }
  supervisor.isRunning = isRunning;
}

/** Waits until the watchdog has seen the game up, which is when it begins to guard it. */
async function guarded() {
  const { sql } = garrison.foundation;
  const seen = async () => (await sql`select from server_states where watched_since is not null`).length;
  await expect.poll(() => seen().finally(() => clock.advance(SECOND))).toBe(1);
}

async function recovery(harm: () => unknown) {
  await guarded();
  const id = (await count()) + 1;
  await harm();
  await expect.poll(async () => (await count()) === id || clock.advance(2 * SECOND)).toBe(true);
  return garrison.finished(id);
}

beforeAll(async () => {
  game = await gameProcess({ "practice.bootms": 0 }, scope);
  await game.startByHand();
  const main = {
    ...game.config,
    restart: { countdown: "0s", stopTimeout: "1s", startTimeout: "1w" },
    watchdog: { enabled: true, hungAfter: "1s" },
  };
  garrison = await startGarrison({ servers: { main } }, { clock }, scope);
});

test("a game that is still loading has the whole of its start time, and a hung one does not", () => {
  const patience = { hungAfterMs: 5 * MINUTE, bootMs: 30 * MINUTE };
  const booting = { sighting: "booting", since: 0 } as const;
  expect([29, 30].map((minutes) => diagnose(booting, minutes * MINUTE, patience))).toEqual([
    undefined,
    "hung",
  ]);
  expect(follow({ sighting: "silent", since: 0 }, "booting", MINUTE)).toEqual({
    sighting: "silent",
    since: 0,
  });
  expect(follow({ sighting: "gone", since: 0 }, "booting", MINUTE)).toEqual({
    sighting: "booting",
    since: MINUTE,
  });
});

test("the boot after a wipe has twice the time of another", async () => {
  let now = 0;
  const rushing = {
    now: () => new Date(now),
    async sleep() {
      now += MINUTE;
    },
  };
  const rcon = { state: "online", hurrying: (wait) => wait() };
  const server = {
    rcon,
    game: { isReady: async () => false },
    config: { restart: { startTimeout: 30 * MINUTE } },
  };
  const power = new Power(server, rushing);
  await expect(power.awaitReady({})).rejects.toThrow("not ready after 30m");
  await expect(power.awaitReady({}, "first")).rejects.toThrow("not ready after 1h");
});

test("a game that takes minutes to boot is left alone", async () => {
  await guarded();
  const slowly = `#!/bin/sh\nwhile [ ! -f loaded ]; do sleep 0.05; done\n${game.launchLine}\n`;
  await game.kill();
  await writeFile(join(game.directory, "start.sh"), slowly);
  await garrison.foundation.fleet.get("main").host?.supervisor?.start();
  await passLooks(4, 2 * MINUTE);
  await writeFile(join(game.directory, "loaded"), "");
  await game.ready();
  expect(await count()).toBe(0);
});

test("a crashed game is started again, with one alert", async () => {
  expect(await recovery(game.kill)).toMatchObject({
    kind: "recovery",
    status: "succeeded",
    reason: "It has crashed",
  });
  await expect.poll(staffLog).toContain("Recovery of main: done");
  expect([game.boots(), staffLog().match(/main has crashed/g)?.length]).toEqual([3, 1]);
});

test("a hung game is forced down and started again", async () => {
  const freeze = () => void game.run("practice.freeze").catch(() => undefined);
  expect(await recovery(freeze)).toMatchObject({ status: "succeeded", reason: "It has hung" });
  expect(game.boots()).toBe(4);
});

test("a game that was stopped on purpose stays down", async () => {
  await guarded();
  await operate(garrison, "server stop");
  await passLooks(4, 30 * SECOND);
  expect([await count(), await game.isUp()]).toEqual([3, false]);
  await operate(garrison, "server start");
});

test.runIf(process.env.THOROUGH)("the fourth outage within an hour is left to staff", async () => {
  expect(await recovery(game.kill)).toMatchObject({ status: "succeeded" });
  await guarded();
  await game.kill();
  await expect.poll(() => [staffLog(), clock.advance(2 * SECOND)][0]).toContain("4 times within an hour");
  await passLooks(4, 30 * SECOND);
  expect([await count(), await game.isUp(), staffLog().match(/4 times/g)?.length]).toEqual([5, false, 1]);
});
