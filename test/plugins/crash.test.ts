import { expect, test } from "vitest";
import { pendingLoads } from "../../src/db/schema/plugins.ts";
import { spawnCli } from "../support/cli.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { installGarrison, runGarrison, untilReady } from "../support/garrison.ts";
import { thisTest } from "../support/scope.ts";
import { json, moddedGame } from "./support.ts";

test.runIf(process.env.THOROUGH)(
  "killed after writing a value that its plugin dies of, Garrison puts the config back and keeps what it found",
  async () => {
    const main = await moddedGame("oxide", thisTest);
    const config = json({ Size: 5, Step: 1 });
    main.add({ name: "Picky", config, divisors: ["Step"] });
    const installation = await installGarrison({ servers: { main: main.config } });
    const { discord } = installation;

    const doomed = spawnCli(installation, ["start"]);
    await untilReady(await doomed.url());
    await expect
      .poll(async () => (await discord.command(ADMIN, "rcon", { command: "oxide.plugins" })).text)
      .toContain("Picky");
    const { message } = await discord.command(ADMIN, "config set", {
      plugin: "Picky",
      key: "Step",
      value: "0",
    });
    main.game.on("command", (line) => line === "oxide.load Picky" && doomed.child.kill("SIGKILL"));
    await Promise.race([discord.press(ADMIN, message, "Confirm"), doomed.ended]);
    expect((await doomed.ended).signal).toBe("SIGKILL");
    expect([main.read("config", "Picky.json"), main.running("Picky")]).toEqual([
      json({ Size: 5, Step: 0 }),
      undefined,
    ]);
    main.write("config", "Picky.json", json({ Size: 777, Step: 0 }));

    const { foundation } = await runGarrison(installation);
    await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("was put back as it was");
    expect([main.read("config", "Picky.json"), main.running("Picky")]).toEqual([config, "1.0.0"]);
    expect(await foundation.db.select().from(pendingLoads)).toEqual([]);
    expect((await discord.command(ADMIN, "config diff", { plugin: "Picky" })).text).toContain("- Size: 777");
  },
);
