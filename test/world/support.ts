import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { links } from "../../src/db/schema/links.ts";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { join as joinGame } from "../../src/practice/modules/players.ts";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { WORLD_PLUGINS } from "../../src/practice/world/plugins.ts";
import { newId, VIP, withMembers } from "../moderation/support.ts";
import { TestClock } from "../support/clock.ts";
import { type Member, ROLES, snowflake } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { type Installation, installGarrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { type Scope, thisTest } from "../support/scope.ts";

interface Options {
  top?: TomlTable;
  main?: TomlTable;
  switches?: Record<string, string | number>;
  prepare?(installation: Installation): unknown;
}

/** One Rust server with Oxide and the world's plugins, on a map of size 4000. */
export async function world(options: Options = {}, scope: Scope = thisTest) {
  const clock = new TestClock();
  const switches = { "practice.framework": "oxide", "practice.compilems": 0, "server.worldsize": 4000 };
  const main = await gameInProcess({ ...switches, ...options.switches }, scope);
  const { game } = main;
  for (const plugin of WORLD_PLUGINS) pluginsOf(game).add(plugin);
  const moderator = { roles: [ROLES.moderator], allow: ["trains.*", "rcon.run"], rconCommands: ["say"] };
  const installation = await installGarrison(
    {
      staff: { admin: { roles: [ROLES.admin], allow: ["*"] }, moderator },
      servers: { main: { ...main.config, host: { directory: game.directory }, ...options.main } },
      ...options.top,
    },
    scope,
  );
  const members = withMembers(installation);
  installation.discord.roles.push(VIP);
  await options.prepare?.(installation);
  const garrison = await runGarrison(installation, { clock });
  const { services, foundation, discord } = garrison;
  const server = foundation.fleet.get("main");
  type Given = Parameters<typeof discord.command>[2];

  async function enter(name: string, steamId = newId()) {
    joinGame(game, steamId, name);
    await eventually(async () => {
      expect(services.roster.since(server, steamId)).toBeDefined();
      expect((await services.players.byId(steamId)).name).toBe(name);
    });
    return steamId;
  }

  return {
    ...garrison,
    ...{ clock, game, server, installation, enter },
    sent: (start: string) => main.commands().filter((line) => line.startsWith(start)),
    run: async (member: Member, path: string, given?: Given) =>
      (await discord.command(member, path, given)).text,
    confirm: async (member: Member, path: string, given?: Given) =>
      (await discord.confirmed(member, path, given)).text,
    has: (path: string) => existsSync(join(game.directory, path)),
    read: (path: string) => readFileSync(join(game.directory, path), "utf8"),
    /** Changes a plugin's file by hand, while the plugin is unloaded. */
    write(plugin: string, path: string, content: string | Buffer) {
      pluginsOf(game).unload(plugin);
      writeIn(game.directory, path, content);
      pluginsOf(game).load(plugin);
    },
    inventory: (steamId: string): string[] => JSON.parse(game.run(`practice.inventory ${steamId}`) ?? ""),
    /** A new member whose linked player is on the server. */
    async player(name: string, roles: string[] = []) {
      const member = { id: snowflake(), name, roles, steamId: await enter(name) };
      members.set(member.id, member);
      const times = { linkedAt: clock.now(), rolesCheckedAt: clock.now() };
      await foundation.db
        .insert(links)
        .values({ discordId: member.id, playerId: member.steamId, roles, ...times });
      return member;
    },
  };
}

export type World = Awaited<ReturnType<typeof world>>;
