import { expect, test } from "vitest";
import { installPlugin } from "../../src/practice/plugins/source.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { startGarrison } from "../support/garrison.ts";
import { installedGame, NEXT_MONTH, openUpstream } from "../support/upkeep.ts";

test.runIf(process.env.THOROUGH)(
  "train triggers outlive the monthly update, which renames their file",
  async () => {
    const upstream = await openUpstream();
    const game = await installedGame(upstream);
    installPlugin(game.directory, "oxide", { name: "AutomatedWorkcarts" });
    await game.startByHand();
    const garrison = await startGarrison({ sources: upstream.sources, servers: { main: game.config } });
    const { discord } = garrison;
    await discord.command(ADMIN, "trains add", { options: "Workcart", position: "1 2 3" });

    upstream.build(101, { protocol: NEXT_MONTH });
    upstream.release(101, { protocol: NEXT_MONTH });
    await discord.confirmed(ADMIN, "update now", { in: "0" });
    expect(await garrison.finished(1)).toMatchObject({ status: "succeeded" });
    await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("1 train trigger carried over");
    expect(game.has("oxide/data/AutomatedWorkcarts/proceduralmap.3500.1337.275.json")).toBe(true);
    expect((await discord.command(ADMIN, "trains respawn", { trigger: "M1" })).text).toContain(
      "is respawning",
    );
  },
);
