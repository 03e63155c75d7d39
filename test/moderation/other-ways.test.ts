import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/clock.ts";
import { chat } from "../../src/practice/modules/players.ts";
import { ADMIN, MEMBER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { sourceServer } from "../support/source-server.ts";
import { bansOn, community, VIP } from "./support.ts";

test("a server that keeps no copy, a game with no list, and a whitelist with time to link", async () => {
  const SECRET = "secret-of-the-main-server";
  const answers: Record<string, string> = {
    list: "There are 0 of a max of 20 players online: ",
    ban: "Banned Steve",
    pardon: "Unbanned Steve",
  };
  const { port, password, commands } = await sourceServer(
    "minecraft",
    (command) => answers[command.split(" ", 1).join()] ?? "",
  );
  const world = await community({
    main: { moderation: { bansSecret: SECRET, copyBans: false } },
    second: { whitelist: { enabled: true, linkGrace: "5m" }, roleGroups: { vip: { roles: [VIP] } } },
    secondSwitches: { "practice.framework": "oxide" },
    others: { blocks: { game: "minecraft", rcon: { port, password } } },
  });
  const { main, second, clock } = world;

  const { id } = await world.enter("Served");
  const text = await world.run(ADMIN, "ban", { player: id, reason: "x" });
  expect(text).toMatch(/main\*\*: sent.*second\*\*: confirmed/s);
  expect(text).not.toContain("blocks");
  expect([main.game.players.has(id), bansOn(main.game).has(id)]).toEqual([false, false]);
  expect((await fetch(`${world.url}/v1/bans/${SECRET}/${id}`)).status).toBe(200);

  second.game.run("oxide.group add vip");
  await world.run(ADMIN, "whitelist add", { role: VIP, server: "second" });
  const member = { ...MEMBER, roles: [VIP] };
  world.members.set(member.id, member);
  const [guest, stranger] = [
    await world.enter("Guest", second.game),
    await world.enter("Stranger", second.game),
  ];
  chat(second.game, await world.run(member, "link"), guest);
  const vips = () => {
    let shown = "";
    second.game.run("oxide.show group vip", (output) => (shown += output.text));
    return shown;
  };
  await eventually(() => expect(vips()).toContain(guest.id));
  expect(second.game.players.has(stranger.id)).toBe(true);
  clock.advance(5 * MINUTE);
  await world.afterPolls(() => expect([...second.game.players.keys()]).toEqual([guest.id]));

  await world.connected("blocks");
  const steve = { player: "Steve", reason: "griefing", duration: "1h", server: "blocks" };
  expect(await world.run(ADMIN, "mute", steve)).toContain("cannot mute");
  expect(await world.run(ADMIN, "ban", steve)).toContain("blocks**: sent");
  clock.advance(HOUR);
  await world.afterPolls(() =>
    expect(commands.filter((line) => line !== "list")).toEqual([
      expect.stringMatching(/^ban Steve .*griefing/),
      "pardon Steve",
    ]),
  );
});
