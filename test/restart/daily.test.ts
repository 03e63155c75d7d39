import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/clock.ts";
import { freePort } from "../../src/core/ports.ts";
import { operations } from "../../src/db/schema/operations.ts";
import { scheduleCursors } from "../../src/db/schema/schedules.ts";
import { TestClock } from "../support/clock.ts";
import { CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { runGarrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess, gameProcess } from "../support/practice.ts";

const restart = { daily: ["02:30"], countdown: "1m" };

test.each([
  ["go forward past it", "2027-03-28T00:50:00Z", "2027-03-28T01:00:00Z", "2027-03-29T00:30:00Z"],
  ["go back over it", "2027-10-31T00:20:00Z", "2027-10-31T00:30:00Z", "2027-11-01T01:30:00Z"],
])("a daily restart runs once on the night when the clocks %s", async (_, evening, due, next) => {
  const game = await gameProcess();
  await game.startByHand();
  const clock = new TestClock(evening);
  const first = await startGarrison(
    { timezone: "Europe/Berlin", servers: { main: { ...game.config, restart } } },
    { clock },
  );

  clock.set(new Date(Date.parse(due) - MINUTE));
  await expect.poll(() => game.commands().join()).toContain("(daily restart)");
  clock.set(due);
  expect(await first.finished(1)).toMatchObject({ status: "succeeded", dueAt: new Date(due) });

  // An hour later it is 02:30 again, or 02:30 by the old offset, and Garrison has been restarted as well.
  await first.stop();
  clock.set(new Date(Date.parse(due) + HOUR - MINUTE / 2));
  const { discord, foundation } = await runGarrison(first, { clock });
  expect((await discord.command(MEMBER, "status")).text).toContain(
    `Daily restart: <t:${Date.parse(next) / 1000}:R>`,
  );
  clock.set(new Date(Date.parse(next) - MINUTE));
  const dueTimes = async () =>
    (await foundation.db.select().from(operations).orderBy(operations.id)).map(({ dueAt }) => dueAt);
  await expect.poll(dueTimes).toEqual([new Date(due), new Date(next)]);
  expect(game.boots()).toBe(2);
});

test("one that was missed by hours is reported once and not run, and a server that is down stays down", async () => {
  const main = await gameInProcess();
  const down = {
    game: "rust",
    rcon: { port: await freePort(), password: "password" },
    restart: { daily: ["09:00"] },
  };
  const clock = new TestClock("2027-01-10T01:00:00Z");
  const first = await startGarrison({ servers: { main: { ...main.config, restart }, down } }, { clock });
  await first.stop();
  clock.set("2027-01-10T08:00:00Z");
  const { discord, foundation } = await runGarrison(first, { clock });
  await expect
    .poll(() => discord.textIn(CHANNELS.staffLog))
    .toContain("Daily restart of main: missed\nIt was due at 2027-01-10 02:30 UTC.");

  clock.set("2027-01-10T08:55:00Z");
  await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("Daily restart of down: skipped");
  expect(discord.textIn(CHANNELS.staffLog).match(/Daily restart of/g)).toHaveLength(2);
  expect(await foundation.db.$count(operations)).toBe(0);
  expect(await foundation.db.select().from(scheduleCursors)).toContainEqual(
    expect.objectContaining({ id: "restart:down", doneUntil: new Date("2027-01-10T09:00:00Z") }),
  );
});
