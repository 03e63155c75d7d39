import { createCanvas, loadImage } from "@napi-rs/canvas";
import { beforeAll, expect, test } from "vitest";
import { CONSOLE } from "../../src/core/actor.ts";
import { DAY, HOUR, later, MINUTE, SECOND } from "../../src/core/clock.ts";
import { freePort } from "../../src/core/ports.ts";
import { operations } from "../../src/db/schema/operations.ts";
import { serverSamples } from "../../src/db/schema/samples.ts";
import { chartOf, METRICS, windowOf } from "../../src/services/charts/chart.ts";
import { pruneSamples, samplesOf, storeReadings } from "../../src/services/charts/samples.ts";
import { TestClock } from "../support/clock.ts";
import { CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { type Garrison, runGarrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { delivered, inTime } from "./support.ts";

const scope = thisSuite();
const clock = new TestClock();
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;

beforeAll(async () => {
  main = await gameInProcess({ "practice.players": 4, "practice.actionms": HOUR }, scope);
  const servers = {
    main: { ...main.config, alerts: { channel: CHANNELS.announcements } },
    stopped: { game: "rust", rcon: { port: await freePort(), password: "password" } },
  };
  garrison = await startGarrison({ servers }, { clock }, scope);
  // Staff have stopped this one, so no test below may hear that it is down.
  const at = clock.now();
  await garrison.foundation.db.insert(operations).values({
    ...{
      key: "stop",
      kind: "stop",
      server: "stopped",
      initiator: CONSOLE,
      input: {},
      status: "succeeded" as const,
    },
    ...{ cancellable: false, dueAt: at, startedAt: at, finishedAt: at },
  });
});

/** For each column of a picture's plot, whether the players' line passes through it. */
async function lineIn(png: Buffer | undefined) {
  const image = await loadImage(png ?? "");
  const pen = createCanvas(image.width, image.height).getContext("2d");
  pen.drawImage(image, 0, 0);
  const { data } = pen.getImageData(0, 190, image.width, 350);
  const columns = Array.from({ length: image.width }, () => " ");
  const color = Buffer.from(METRICS.players.color.slice(1), "hex");
  for (let at = 0; at < data.length; at += 4) {
    // Smoothing shifts the colour a little where the line meets its last point.
    if (color.every((part, index) => Math.abs(part - data[at + index]) <= 8))
      columns[(at / 4) % image.width] = "x";
  }
  return columns.join("");
}

function readings(server: string, to: Date, length: number, step = 5 * MINUTE) {
  return Array.from({ length: length / step }, (_, index) => ({
    server,
    at: later(to, -index * step),
    players: 50,
    frameRate: 60,
  }));
}

test("/status draws the heartbeats, with a gap for an outage", async () => {
  const { discord, foundation } = garrison;
  const first = await discord.command(MEMBER, "status", { server: "main", chart: "players" });
  expect(await lineIn(first.message.files[0]?.data)).toMatch(/^ {900,}x{1,16} +$/);

  await storeReadings(foundation.db, [
    ...readings("main", clock.now(), 2 * DAY),
    ...readings("main", later(clock.now(), -4 * DAY), 3 * DAY),
  ]);
  const week = await discord.press(MEMBER, first.message, "Week");
  expect(await lineIn(week.message.files[0]?.data)).toMatch(/^ +x{340,380} {220,250}x{230,260} +$/);
  await discord.press(MEMBER, week.message, "All");
  expect(week.message.files).toHaveLength(1);
  expect((await loadImage(week.message.files[0]?.data ?? "")).height).toBeGreaterThan(1000);
});

test("years of heartbeats take a bounded number of rows, and keep their peaks and means", async () => {
  const { db } = garrison.foundation;
  const now = new Date("2020-06-01T00:00:00Z");
  const before = await db.$count(serverSamples);
  await storeReadings(db, readings("old", now, 500 * DAY, 2 * HOUR));
  await storeReadings(db, readings("old", now, 12 * DAY));
  await storeReadings(db, [{ server: "old", at: now, players: 80, frameRate: 30 }]);
  await pruneSamples(db, now);
  expect((await db.$count(serverSamples)) - before).toBeLessThan(5900);
  expect((await samplesOf(db, "old", later(now, -30 * DAY), now)).at(-1)).toMatchObject({
    players: 80,
    frameRate: 50,
    memoryMb: null,
  });
});

test("a chart marks restarts and wipes, and leaves out what the game does not tell", async () => {
  const { db, messages, fleet } = garrison.foundation;
  const now = new Date("2020-06-01T00:00:00Z");
  const [wipe, restart] = [later(now, -5 * HOUR), later(now, -HOUR)];
  const window = windowOf("day", now, undefined);
  const samples = await samplesOf(db, "old", window.from, now);
  const history = { samples, boots: [later(wipe, -MINUTE), restart], wipes: [wipe], live: undefined };
  expect(
    chartOf(fleet.get("main"), { metric: "all", window, history, words: messages.wordsFor() }),
  ).toMatchObject({
    panels: [
      { label: "Players", summary: "peak 80" },
      { label: "Frame rate", summary: "low 50" },
    ],
    marks: [
      { label: "Restart", times: [Number(restart)] },
      { label: "Wipe", times: [Number(wipe)] },
    ],
  });

  const up = { ...history, live: { players: 81 } };
  const [panel] = chartOf(fleet.get("main"), {
    metric: "players",
    window,
    history: up,
    words: messages.wordsFor(),
  }).panels;
  expect([panel.summary, panel.points.at(-1).value]).toEqual(["now 81 · peak 81", 81]);
});

const titles = () => garrison.discord.messagesIn(CHANNELS.staffLog).map(({ text }) => text.split("\n")[0]);

test("a low frame rate is reported once it has lasted, and so is its end", async () => {
  const began = clock.now();
  main.game.run("practice.framerate 20");
  await inTime(clock, 30 * SECOND, () => expect(titles()).toEqual(["main is running slowly"]));
  expect(Number(clock.now()) - Number(began)).toBeGreaterThanOrEqual(5 * MINUTE);
  expect(garrison.discord.textIn(CHANNELS.staffLog)).toMatch(/below 15 for .+, and is now 8\./);
  main.game.run("practice.framerate 240");
  await inTime(clock, 30 * SECOND, () =>
    expect(titles()).toEqual(["main is running slowly", "main is running well again"]),
  );
});

test("down and back up are each said once, even if Garrison restarts between them", async () => {
  const { discord } = garrison;
  discord.channels.set(CHANNELS.staffLog, []);
  main.game.emit("exit");
  await inTime(clock, 30 * SECOND, () => expect(titles()).toContain("main is down"));
  clock.advance(MINUTE);
  await expect
    .poll(() => discord.gatewaySends.findLast(({ op }) => op === 3)?.d)
    .toMatchObject({
      status: "dnd",
      activities: [{ state: "Server offline" }],
    });
  await delivered(garrison);
  await garrison.stop();
  garrison = await runGarrison(garrison, { clock });
  const until = later(clock.now(), 5 * MINUTE);
  await inTime(clock, MINUTE, () => expect(clock.now() > until).toBe(true));
  const { game } = await gameInProcess({ "rcon.port": main.port });
  game.saveCreatedAt = main.game.saveCreatedAt;
  await inTime(clock, 15 * SECOND, () => expect(titles()).toEqual(["main is down", "main is back up"]));
  await expect
    .poll(() => discord.textIn(CHANNELS.announcements))
    .toBe("🔴 main is down.\n---\n🟢 main is back up.");
});
