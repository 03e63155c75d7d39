import { expect } from "vitest";
import { MINUTE } from "../../src/core/clock.ts";
import { links } from "../../src/db/schema/links.ts";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import type { PracticeGame } from "../../src/practice/game.ts";
import { join } from "../../src/practice/modules/players.ts";
import { TestClock } from "../support/clock.ts";
import {
  ADMIN,
  GUILD,
  MEMBER,
  type Member,
  MODERATOR,
  memberJson,
  OWNER,
  ROLES,
} from "../support/discord/guild.ts";
import { ApiError } from "../support/discord/server.ts";
import { eventually } from "../support/eventually.ts";
import { type Installation, installGarrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { type Scope, thisTest } from "../support/scope.ts";

export const VIP = "100000000000000033";

const CLERK_ROLE = "100000000000000034";
/** May do everything, on `main` alone. */
export const CLERK: Member = { id: "100000000000000105", name: "clerk", roles: [CLERK_ROLE] };

let lastId = 76_561_190_000_001_000n;

/** A Steam id that no other test has used. It is odd, so a double cannot hold it. */
export function newId() {
  lastId += 2n;
  return String(lastId + 1n);
}

export function bansOn(game: PracticeGame) {
  const rows = (game.run("banlistex") ?? "").matchAll(/^\d+ (\d+) "(.*)" "(.*)" (-?\d+)$/gm);
  return new Map(
    Array.from(rows, ([, id = "", name, reason, expiry]) => [id, { name, reason, expiry: Number(expiry) }]),
  );
}

/** Gives the stand-in a guild's members and direct messages. A member's channel has their own id. */
export function withMembers({ discord }: Installation) {
  const members = new Map([OWNER, ADMIN, MODERATOR, MEMBER].map((member) => [member.id, member]));
  discord.route(`GET /guilds/${GUILD}/members/:id`, (_, id) => {
    const member = members.get(id);
    if (!member) throw new ApiError(404, 10007, "Unknown Member");
    return memberJson(member);
  });
  discord.route("POST /users/@me/channels", ({ body }) => {
    const id = (body as { recipient_id: string }).recipient_id;
    if (!discord.channels.has(id)) discord.channels.set(id, []);
    return { id };
  });
  return members;
}

interface Options {
  top?: TomlTable;
  main?: TomlTable;
  second?: TomlTable;
  others?: TomlTable;
  switches?: Record<string, string>;
  secondSwitches?: Record<string, string>;
}

/** Two Rust servers, an admin of both, and a moderator of `main` alone. Only `main` has its files within reach. */
export async function community(options: Options = {}, scope: Scope = thisTest) {
  const clock = new TestClock();
  const [main, second] = [
    await gameInProcess(options.switches, scope),
    await gameInProcess(options.secondSwitches, scope),
  ];
  const installation = await installGarrison(
    {
      staff: {
        clerk: { roles: [CLERK_ROLE], servers: ["main"], allow: ["*"] },
        admin: { roles: [ROLES.admin], allow: ["*"], rank: 1 },
        moderator: {
          roles: [ROLES.moderator],
          servers: ["main"],
          allow: ["moderation.*"],
          maxDuration: "7d",
        },
      },
      servers: {
        main: { ...main.config, host: { directory: main.game.directory }, ...options.main },
        second: { ...second.config, ...options.second },
        ...options.others,
      },
      ...options.top,
    },
    scope,
  );
  const members = withMembers(installation);
  installation.discord.roles.push(VIP, CLERK_ROLE);
  const garrison = await runGarrison(installation, { clock });
  const { services, foundation, discord } = garrison;
  return {
    ...garrison,
    ...{ clock, main, second, members, installation },
    /** Runs a command, and returns the text of its reply. */
    run: async (member: Member, path: string, given?: Parameters<typeof discord.command>[2]) =>
      (await discord.command(member, path, given)).text,
    /** Lets heartbeats come until the assertion holds. */
    afterPolls: (assertion: () => unknown) =>
      eventually(async () => {
        clock.advance(MINUTE / 2);
        await assertion();
      }),
    /** Cuts Garrison off from a server while `meanwhile` runs. */
    async whileAway(server: string, meanwhile: () => unknown) {
      const { rcon } = foundation.fleet.get(server);
      await rcon.stop();
      await meanwhile();
      clock.advance(2000);
      rcon.start();
      await garrison.connected(server);
    },
    /** A new player joins, and Garrison has seen it. */
    async enter(name: string, game = main.game, id = newId(), address?: string) {
      join(game, id, name, address);
      await eventually(async () =>
        expect((await services.players.byId(id)).name).toBe(game.players.get(id)?.name),
      );
      return game.players.get(id) ?? expect.unreachable();
    },
    async link({ id, roles }: Member, playerId: string) {
      const link = { playerId, roles, linkedAt: clock.now(), rolesCheckedAt: clock.now() };
      await foundation.db
        .insert(links)
        .values({ ...link, discordId: id })
        .onConflictDoUpdate({ target: links.discordId, set: link });
    },
  };
}

export type Community = Awaited<ReturnType<typeof community>>;

export function caseIn(text: string) {
  return Number(/Case (\d+):/.exec(text)?.[1] ?? expect.unreachable(text));
}
