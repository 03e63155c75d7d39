import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { spawnToDieAt } from "../support/cli.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { type Installation, installGarrison, runGarrison } from "../support/garrison.ts";
import { gameProcess } from "../support/practice.ts";

/** Begins a restart, then kills Garrison at each point in turn. */
async function restartThrough(
  installation: Installation,
  points: string[],
  between = async (_: string) => {},
) {
  const first = await runGarrison(installation);
  await first.discord.confirmed(ADMIN, "restart now", { in: "2" });
  await first.stop();
  for (const point of points) {
    expect(await spawnToDieAt(installation, point).ended, point).toMatchObject({ signal: "SIGKILL" });
    await between(point);
  }
  const last = await runGarrison(installation);
  return last.finished(1);
}

test("killed around the work of its steps, Garrison restarts the server exactly once", {
  timeout: 600_000,
}, async () => {
  const game = await gameProcess();
  await game.startByHand();
  const installation = await installGarrison({ servers: { main: game.config } });
  const steps = ["save", "kick", "stop", "start", "ready"];
  const points = [
    "countdown:before",
    "countdown:after",
    ...steps.flatMap((step) => [`${step}:before`, `${step}:after`]),
  ];

  const chosen = process.env.THOROUGH ? points : ["stop:after", "start:after"];
  expect(await restartThrough(installation, chosen)).toMatchObject({ status: "succeeded" });
  expect({ boots: game.boots(), up: await game.isUp() }).toEqual({ boots: 2, up: true });
  expect(game.commands().filter((line) => line === "quit")).toHaveLength(1);
  await expect.poll(() => installation.discord.textIn(CHANNELS.staffLog)).toContain("Restart of main: done");
  expect(installation.discord.messagesIn(CHANNELS.staffLog)).toHaveLength(1);
});

test.runIf(process.env.THOROUGH)(
  "with no host, a game that came back while Garrison was dead is not stopped again",
  async () => {
    const game = await gameProcess();
    await writeFile(join(game.directory, "start.sh"), `#!/bin/sh\nwhile true; do ${game.launchLine}; done\n`);
    await game.startByHand();
    const installation = await installGarrison({ servers: { main: game.hostless } });

    const untilBack = async (point: string) => void (point === "stop:after" && (await game.ready()));
    expect(await restartThrough(installation, ["stop:before", "stop:after"], untilBack)).toMatchObject({
      status: "succeeded",
    });
    expect(game.boots()).toBe(2);
    expect(game.commands().filter((line) => line === "quit")).toHaveLength(1);
  },
);
