import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { PracticeGame } from "../../src/practice/game.ts";
import { spawnCli } from "../support/cli.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { installGarrison, runGarrison, untilReady } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { bansOn, community, newId } from "./support.ts";

const onDisk = (game: PracticeGame) => readFileSync(game.path("cfg", "bans.cfg"), "utf8");

/** Calls `cut` once, just as the game is about to run a command that starts so. Its answer never arrives. */
function cutAt(game: PracticeGame, start: string, cut: () => unknown) {
  return new Promise((resolve) => {
    const listener = (line: string) => {
      if (!line.startsWith(start)) return;
      game.off("command", listener);
      resolve(cut());
    };
    game.on("command", listener);
  });
}

test("a socket that dies at any point of a ban loses nothing and doubles nothing", async () => {
  const world = await community();
  const { game } = world.main;
  const { rcon } = world.foundation.fleet.get("main");
  const cutOff = async (point: string, path: string, given: Record<string, string | number>) => {
    const cut = cutAt(game, point, () => rcon.stop());
    expect(await world.run(ADMIN, path, given), point).toContain("main**: pending");
    await cut;
  };
  const reconnect = async () => {
    world.clock.advance(2000);
    rcon.start();
    await world.connected();
  };

  for (const point of ["bans", "banid", "server.writecfg"]) {
    const player = newId();
    await cutOff(point, "ban", { player, reason: "x" });
    await reconnect();
    await eventually(() => expect(onDisk(game)).toContain(player));
    expect(await world.run(ADMIN, "ban", { player: newId(), reason: "after" })).toContain(
      "main**: confirmed",
    );
    expect(await world.run(ADMIN, "cases list", { player })).toContain("1 case");
  }

  // The game took a ban that Garrison never heard back about, and staff lift it before the two meet again.
  const player = newId();
  await cutOff("banid", "ban", { player, reason: "x" });
  await world.run(ADMIN, "unban", { player });
  expect(bansOn(game).has(player)).toBe(true);
  await reconnect();
  await eventually(() => expect(bansOn(game).has(player)).toBe(false));

  // A change is an unban and then a ban. Cut off between them, it must not look like an unban in game.
  const [first = ""] = bansOn(game).keys();
  await cutOff("unban", "cases amend", { id: 1, duration: "3d" });
  expect(bansOn(game).has(first)).toBe(false);
  await reconnect();
  await eventually(() => expect(bansOn(game).get(first)?.expiry).toBeGreaterThan(0));
  expect(await world.run(ADMIN, "cases list", { player: first })).toContain("1 case");
});

describe.runIf(process.env.THOROUGH).each(["banid", "server.writecfg"])("killed at %s", (point) => {
  test("Garrison finishes the ban when it starts again", { timeout: 120_000 }, async () => {
    const { game, config, commands } = await gameInProcess();
    const installation = await installGarrison({ servers: { main: config } });
    const { discord } = installation;
    const doomed = spawnCli(installation, ["start"]);
    await untilReady(await doomed.url());
    await eventually(() => expect(doomed.output.stdout).toContain("main is connected"));
    const player = newId();
    const killed = cutAt(game, point, () => doomed.stop("SIGKILL"));
    void discord.command(ADMIN, "ban", { player, reason: "x" });
    await killed;

    await runGarrison(installation);
    await eventually(() => expect(onDisk(game)).toContain(player));
    await eventually(() => expect(discord.textIn(CHANNELS.staffLog).match(/Case \d+/g)).toEqual(["Case 1"]));
    expect((await discord.command(ADMIN, "cases list")).text).toContain("1 case");
    expect(commands().filter((line) => line.startsWith("banid"))).toHaveLength(1);
  });
});
