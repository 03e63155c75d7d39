import { expect, test } from "vitest";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { installGarrison, runGarrison } from "../support/garrison.ts";
import { gameProcess } from "../support/practice.ts";
import { startNode } from "./support.ts";

const [PLAYER, SECRET] = ["76561190000000007", "a-secret-for-the-bans-of-main"];

test.runIf(process.env.THOROUGH)(
  "only its own node touches a local host, and a follower still answers for bans",
  async () => {
    const game = await gameProcess();
    await game.startByHand();
    const main = {
      ...game.config,
      host: { ...game.config.host, node: "box" },
      moderation: { bansSecret: SECRET },
    };
    const installation = await installGarrison({ servers: { main } });
    const variables = { ...installation.variables, GARRISON_NODE: "other" };
    const other = await runGarrison({ ...installation, variables });
    const { discord } = installation;
    await discord.confirmed(ADMIN, "ban", { player: PLAYER, reason: "cheating" });

    const { host } = other.foundation.fleet.get("main");
    await expect(host?.supervisor?.isRunning()).rejects.toThrow("are on node box, and this is node other");
    await discord.confirmed(ADMIN, "restart now", { in: "0" });
    await eventually(() => expect(discord.textIn(CHANNELS.staffLog)).toContain("waiting for node box"));
    expect(game.commands()).not.toContain("quit");

    const box = await startNode(installation, "box");
    expect(await other.finished(1)).toMatchObject({ status: "succeeded" });
    expect([game.boots(), await box.leads(), other.foundation.lease.held]).toEqual([2, true, false]);

    expect(await (await fetch(`${other.url}/v1/bans/${SECRET}/${PLAYER}`)).json()).toMatchObject({
      steamId: PLAYER,
    });
    const command = await fetch(`${other.url}/v1/commands`, {
      method: "POST",
      headers: {
        authorization: `Bearer ${other.services.tokens.consoleToken}`,
        "content-type": "application/json",
      },
      body: JSON.stringify({ command: "/status" }),
    });
    expect(await command.json()).toEqual({
      error: "not_leader",
      message: expect.stringContaining("Ask node box"),
    });
  },
);
