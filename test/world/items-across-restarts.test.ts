import { expect, test } from "vitest";
import { deliveries } from "../../src/db/schema/items.ts";
import { newId } from "../moderation/support.ts";
import { spawnCli } from "../support/cli.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { runGarrison, startGarrison, untilReady } from "../support/garrison.ts";
import { gameProcess } from "../support/practice.ts";
import { world } from "./support.ts";

test.runIf(process.env.THOROUGH)(
  "killed in the middle of a claim, Garrison neither gives twice nor loses the rest",
  async () => {
    const w = await world();
    const player = await w.player("Claimant");
    const owner = { server: "main", steamId: player.steamId };
    await w.services.items.deposit(
      owner,
      ["wood", "scrap", "cloth"].map((shortName) => ({ shortName, amount: 10 })),
    );
    await w.stop();

    const doomed = spawnCli(w.installation, ["start"]);
    await untilReady(await doomed.url());
    w.game.on("command", (line) => line.includes('"scrap"') && doomed.child.kill("SIGKILL"));
    await expect
      .poll(async () => {
        // Until the game is connected, a claim is refused and takes nothing.
        await Promise.race([w.discord.command(player, "locker claim"), doomed.ended]);
        return w.inventory(player.steamId);
      })
      .toEqual(["wood 10", "scrap 10"]);
    await doomed.ended;

    const { foundation, discord } = await runGarrison(w.installation);
    const rows = await foundation.db.select().from(deliveries).orderBy(deliveries.id);
    expect(rows.map(({ state }) => state)).toEqual(["delivered", "unknown", "returned"]);
    await expect
      .poll(() => discord.textIn(CHANNELS.staffLog))
      .toContain("Delivery 2 may or may not have arrived");
    expect((await discord.command(player, "locker claim")).text).toBe("Delivered: 10 × cloth.");
    expect(w.inventory(player.steamId)).toEqual(["wood 10", "scrap 10", "cloth 10"]);
  },
);

test.runIf(process.env.THOROUGH)(
  "a player whom a restart kicked is rewarded once for coming back",
  async () => {
    const game = await gameProcess({ "practice.bootms": 0 });
    await game.startByHand();
    const garrison = await startGarrison({
      servers: { main: { ...game.config, items: { restartReward: ["scrap 25"] } } },
    });
    const { items, roster } = garrison.services;
    const [kicked, newcomer] = [newId(), newId()];
    async function enter(id: string) {
      await game.run(`practice.join ${id} Player`);
      await expect.poll(() => roster.serversOf(id)).toHaveLength(1);
    }
    const owed = (steamId: string) => items.sum({ server: "main", steamId });
    await enter(kicked);
    await garrison.discord.confirmed(ADMIN, "restart now", { in: "0" });
    await garrison.finished(1);

    await enter(newcomer);
    await enter(kicked);
    await expect.poll(() => owed(kicked)).toBe(25);
    await game.run(`practice.leave ${kicked}`);
    await expect.poll(() => roster.serversOf(kicked)).toEqual([]);
    await enter(kicked);
    expect([await owed(kicked), await owed(newcomer)]).toEqual([25, 0]);
  },
);
