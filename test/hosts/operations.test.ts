import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { MINUTE } from "../../src/core/clock.ts";
import { LIMITS } from "../../src/hosts/limits.ts";
import { ADMIN } from "../support/discord/guild.ts";
import { HOST_KINDS, type HostKind, hostedGarrison } from "../support/hosts.ts";
import { thisSuite } from "../support/scope.ts";
import { NEXT_MONTH } from "../support/upkeep.ts";

describe.runIf(process.env.THOROUGH).each(HOST_KINDS)("on the %s host", (kind: HostKind) => {
  const scope = thisSuite();
  const limits = LIMITS[kind];
  let it: Awaited<ReturnType<typeof hostedGarrison>>;
  beforeAll(async () => {
    it = await hostedGarrison(kind, scope);
    it.game.write({ "oxide/data/Kits.json": "before" });
  });

  test("a restart brings the game back, once", async () => {
    const { game, panel } = it;
    const { preview, outcome } = await it.perform("restart now");
    expect(preview).toContain(limits.goingBack ?? "start it again");
    expect(outcome).toMatch(/^succeeded: main is back up/);
    expect(game.boots()).toBe(2);
    expect(panel?.container.crashes ?? 0).toBe(0);
  });

  test("a backup stays on that host", async () => {
    const { game, panel } = it;
    const { outcome } = await it.perform("backup create");
    const [id] = readdirSync(join(game.directory, ".garrison/backups/main"));
    expect(outcome).toContain(`succeeded: The backup ${id} holds`);
    expect(game.read(`.garrison/backups/main/${id}/files/oxide/data/Kits.json`)).toBe("before");
    if (!panel) return;
    expect(outcome).toContain(`The panel has a backup of its own, Garrison ${id}.`);
    expect(panel.backups[0]?.ignored?.split("\n")).toContain("/RustDedicated_Data");
    expect(panel.backups[0]?.ignored).not.toMatch(/^\/(server|oxide)$/m);
  });

  if (limits.power) {
    test.each([
      ["update now", {}],
      ["wipe now", {}],
      ["backup restore", { backup: "latest" }],
    ])("/%s is refused by name", async (command, given) => {
      const { text, message } = await it.discord.command(ADMIN, command, given);
      expect(text).toContain(
        `Garrison cannot keep main down while its files change. ${limits.confirmedExit}`,
      );
      expect(message.buttons).toEqual([]);
    });
    return;
  }

  test("an update installs the new build and framework", async () => {
    const { game, upstream } = it;
    upstream.build(101, { files: [["Bundles/shared.bundle", "101"]] });
    upstream.release(101);
    const { preview, outcome } = await it.perform("update now");
    for (const limit of Object.values(limits)) expect(preview).toContain(limit);
    expect(outcome).toMatch(/^succeeded: Installed build 101 with Oxide 2\.0\.101\./);
    expect(game.read("Bundles/shared.bundle")).toBe("101");
    expect(await game.run("oxide.version")).toContain("2.0.101");
    expect(upstream.downloads()).toHaveLength(limits.staging ? 0 : 1);
  });

  test("a wipe brings the new map, and its undoing the old world", async () => {
    const { game, panel } = it;
    const born = async () => JSON.parse(await game.run("serverinfo")).SaveCreatedTime;
    const before = { born: await born(), variables: structuredClone(panel?.variables) };
    const { preview, outcome } = await it.perform("wipe now", { seed: 42, size: 3000 });
    expect(preview).toContain(limits.confirmedExit ?? "Set aside");
    expect(outcome).toMatch(/^succeeded: Cleared .*seed 42, size 3000/);
    expect(await game.state()).toMatchObject({ seed: 42 });
    expect(game.has("server/main/proceduralmap.3500.1337.274.sav")).toBe(false);
    if (panel)
      expect(panel.variables).toMatchObject({ WORLD_SEED: { value: "42" }, WORLD_SIZE: { value: "3000" } });

    expect((await it.perform("wipe undo")).outcome).toMatch(
      /^succeeded: The wipe is undone.*seed 1337, size 3500/,
    );
    expect({ born: await born(), variables: panel?.variables }).toEqual(before);
  });

  test("a restore brings back a backup's files", async () => {
    it.game.write({ "oxide/data/Kits.json": "after" });
    expect((await it.perform("backup restore", { backup: "latest", part: "plugins" })).outcome).toMatch(
      /^succeeded/,
    );
    expect(it.game.read("oxide/data/Kits.json")).toBe("before");
  });

  test("a world of another map is restored with its settings, wherever the host keeps them", async () => {
    // The latest backup is from before the restore, and the one before it from before the undo.
    const backup = readdirSync(join(it.game.directory, ".garrison/backups/main")).sort().at(-2) ?? "";
    expect((await it.perform("backup restore", { backup })).outcome).toMatch(/^succeeded/);
    expect(await it.game.state()).toMatchObject({ seed: 42 });
  });

  test("the monthly update is a wipe too", async () => {
    // What Steam said for the last update is remembered for a minute.
    it.clock.advance(MINUTE);
    it.upstream.build(102, { protocol: NEXT_MONTH });
    it.upstream.release(102, { protocol: NEXT_MONTH });
    expect((await it.perform("update now")).outcome).toMatch(/^succeeded: Installed build 102 .* Cleared /);
    expect(await it.game.state()).toMatchObject({ protocol: NEXT_MONTH });
    expect(it.game.has("server/main/proceduralmap.3000.42.274.sav")).toBe(false);
  });
});
