import { expect, onTestFinished, test } from "vitest";
import { PracticeCatalogues } from "../../src/practice/plugins/catalogues.ts";
import { installPlugin } from "../../src/practice/plugins/source.ts";
import { spawnCli } from "../support/cli.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { startGarrison } from "../support/garrison.ts";
import { tempFolder } from "../support/scope.ts";
import { installedGame, openUpstream } from "../support/upkeep.ts";
import { json } from "./support.ts";

test.runIf(process.env.THOROUGH)(
  "plugins ride along with a server's update, keep their values, and go back alone; a stopped server's files are edited",
  async () => {
    const upstream = await openUpstream();
    const game = await installedGame(upstream);
    const catalogues = await new PracticeCatalogues().listen();
    onTestFinished(() => catalogues.close());
    const good = { name: "Good", resetsConfig: true, config: json({ Rate: 5, Version: "1" }) };
    for (const spec of [good, { name: "Bad" }]) installPlugin(game.directory, "oxide", spec);
    catalogues.umod.set("Good", {
      ...good,
      version: "2.0.0",
      config: json({ Rate: 1, New: 1, Version: "2" }),
    });
    catalogues.umod.set("Bad", { name: "Bad", version: "2.0.0", error: "No such hook" });
    await game.startByHand();
    const { discord, finished, foundation } = await startGarrison({
      sources: { ...upstream.sources, ...catalogues.sources },
      servers: { main: { ...game.config, plugins: { updateWithServer: true } } },
    });
    upstream.release(101);

    await discord.confirmed(ADMIN, "update now");
    expect(await finished(1)).toMatchObject({
      status: "succeeded",
      result: expect.stringContaining("Plugins: Bad 1.0.0 to 2.0.0, Good 1.0.0 to 2.0.0."),
    });
    const log = () => discord.textIn(CHANNELS.staffLog);
    await expect.poll(log).toMatch(/No such hook.*rolled back to 1.0.0, which is running/);
    await expect.poll(log).toContain("Added: New. Your values were kept for: Rate.");
    expect(await game.run("oxide.plugins")).toMatch(/^(?=.*"Bad" \(1.0.0\))(?=.*"Good" \(2.0.0\))/s);
    expect(game.read("oxide/config/Good.json")).toBe(json({ Rate: 5, New: 1, Version: "2" }));
    expect([game.boots(), log().includes("Restore")]).toEqual([2, false]);

    const edit = async () =>
      (await discord.confirmed(ADMIN, "config set", { plugin: "Good", key: "Rate", value: "6" })).text;
    const { rcon, host } = foundation.fleet.get("main");
    await rcon.stop();
    expect(await edit()).toContain("Its plugins may be running, so their files are left alone.");
    await host?.supervisor?.stop({
      quit: async () => false,
      timeoutMs: 0,
      signal: new AbortController().signal,
    });
    expect(await edit()).toContain("Good is not running, so it has not checked that.");
    expect(game.read("oxide/config/Good.json")).toContain('"Rate": 6');
  },
);

test.runIf(process.env.THOROUGH)(
  "the demo updates a plugin, breaks it, and sees it rolled back",
  async () => {
    const typed = "/plugins check\nupdate kits\nupdate kits\n/plugins list\n";
    const { code, stdout } = await spawnCli({ folder: await tempFolder() }, ["demo"], typed).ended;
    expect(stdout).toMatch(
      /1\.1\.0 is running.*Error while compiling Kits.*rolled back to 1\.1\.0.*✅ Kits 1\.1\.0/s,
    );
    expect(code).toBe(0);
  },
);
