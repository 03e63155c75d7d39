import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { HOUR } from "../../src/core/clock.ts";
import { changesInGame, looksLost, markOf } from "../../src/services/sanctions/plan.ts";
import { ADMIN, CHANNELS, MODERATOR } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { bansOn, type Community, community, newId } from "./support.ts";

const SECRETS = { main: "secret-of-the-main-server", second: "secret-of-the-second-server" };
const scope = thisSuite();
let world: Community;
beforeAll(async () => {
  world = await community(
    {
      main: { moderation: { bansSecret: SECRETS.main } },
      second: { moderation: { bansSecret: SECRETS.second } },
    },
    scope,
  );
});

const held = (id: string) => [world.main, world.second].map(({ game }) => bansOn(game).has(id));
const casesOf = (player: string) => world.run(ADMIN, "cases list", { player });
const lookUp = (secret: string, id: string) => fetch(`${world.url}/v1/bans/${secret}/${id}`);
const whileAway = (meanwhile: () => unknown) => world.whileAway("second", meanwhile);

test("a ban is read back from every server and is on its disk", async () => {
  const { id } = await world.enter('Bo "\\');
  const text = await world.run(ADMIN, "ban", { player: id, reason: 'x" -1\nquit \\', duration: "7d" });
  expect(text).toMatch(/main\*\*: confirmed\n.*second\*\*: confirmed/);
  const until = /until <t:(\d+)/.exec(text)?.[1];
  for (const { game } of [world.main, world.second])
    expect(readFileSync(game.path("cfg", "bans.cfg"), "utf8")).toBe(
      `banid ${id} "Bo '/" "x' -1 quit /" ${until}\r\n`,
    );
  expect(world.services.roster.serversOf(id)).toEqual([]);
  expect(await (await lookUp(SECRETS.main, id)).json()).toEqual({
    steamId: id,
    reason: 'x" -1 quit \\',
    expiryDate: Number(until),
  });
});

test("an unban on one server leaves the others, and the endpoint answers for each", async () => {
  const player = newId();
  await world.run(ADMIN, "ban", { player, reason: "x" });
  await world.run(MODERATOR, "unban", { player });
  expect(held(player)).toEqual([false, true]);
  const asked = [
    lookUp(SECRETS.main, player),
    lookUp(SECRETS.second, player),
    lookUp("wrong", player),
    lookUp(SECRETS.main, "1"),
  ];
  expect((await Promise.all(asked)).map(({ status }) => status)).toEqual([404, 200, 401, 400]);
  expect(await world.run(MODERATOR, "unban", { player })).toContain("is not banned on main");
});

test("a server that was away catches up, and a ban lifted meanwhile does not come back", async () => {
  const [lifted, added] = [newId(), newId()];
  await world.run(ADMIN, "ban", { player: lifted, reason: "x" });
  await whileAway(async () => {
    expect(await world.run(ADMIN, "unban", { player: lifted })).toContain("second**: pending");
    expect(await world.run(ADMIN, "ban", { player: added, reason: "x" })).toMatch(
      /main\*\*: confirmed.*second\*\*: pending/s,
    );
  });
  await eventually(() =>
    expect([held(lifted), held(added)]).toEqual([
      [false, false],
      [true, true],
    ]),
  );
  expect(await casesOf(lifted)).toContain("2 cases");
});

test("what is done in game is adopted for that server alone", async () => {
  const [unbanned, banned, anticheat] = [newId(), newId(), newId()];
  const { game } = world.second;
  await world.run(ADMIN, "ban", { player: unbanned, reason: "x" });
  for (const line of [
    `unban ${unbanned}`,
    `banid ${banned} "Local" "by hand"`,
    `banid ${anticheat} "x" "EAC"`,
  ])
    game.run(line);
  await world.afterPolls(() =>
    expect(world.discord.textIn(CHANNELS.staffLog)).toMatch(
      /Unbanned in game.*by hand\nLength: permanent\nServers: second/s,
    ),
  );
  await whileAway(() => undefined);
  await world.run(ADMIN, "ban", { player: newId(), reason: "waits its turn behind the comparison" });
  expect([held(unbanned), held(banned)]).toEqual([
    [true, false],
    [false, true],
  ]);
  expect(readFileSync(game.path("cfg", "bans.cfg"), "utf8")).toContain(banned);
  expect([await casesOf(banned), await casesOf(anticheat)]).toEqual([
    expect.stringContaining("1 case"),
    expect.stringContaining("0 cases"),
  ]);
});

test("a ban made in game a moment ago can be lifted from Discord", async () => {
  const player = newId();
  world.main.game.run(`banid ${player} "a" "b"`);
  expect(await world.run(ADMIN, "unban", { player })).toContain("main**: confirmed");
  expect(held(player)).toEqual([false, false]);
});

test("an unban in game does not lift a ban that staff made after it", async () => {
  const player = newId();
  await world.run(ADMIN, "ban", { player, reason: "first", duration: "5d" });
  await whileAway(async () => {
    world.second.game.run(`unban ${player}`);
    await world.run(ADMIN, "ban", { player, reason: "again" });
  });
  await eventually(() =>
    expect(bansOn(world.second.game).get(player)).toMatchObject({ reason: "again", expiry: -1 }),
  );
});

test("the game's owners and moderators cannot be banned, with or without its files", async () => {
  const [owner, moderator, promoted] = [newId(), newId(), newId()];
  const { main, second } = world;
  main.game.run(`ownerid ${owner}`);
  second.game.run(`moderatorid ${moderator}`);
  await world.enter("Mod", second.game, moderator);
  expect(await world.run(ADMIN, "ban", { player: owner, reason: "x" })).toContain(
    "owner or moderator in game on main",
  );
  expect(await world.run(ADMIN, "ban", { player: moderator, reason: "x" })).toContain(
    "owner or moderator in game on second",
  );
  expect([held(owner), held(moderator)].flat()).not.toContain(true);

  await world.whileAway("main", async () => {
    await world.run(ADMIN, "ban", { player: promoted, reason: "x" });
    main.game.run(`ownerid ${promoted}`);
  });
  await eventually(() =>
    expect(world.discord.textIn(CHANNELS.staffLog)).toContain("1 ban change failed on main"),
  );
  expect(readFileSync(main.game.path("cfg", "users.cfg"), "utf8")).toContain(promoted);
});

test("an import is previewed, reaches the servers, adds nothing twice and exports again", async () => {
  const ids = Array.from({ length: 30 }, newId);
  const rows = [
    ...ids.map((id) => `${id},=cmd,imported,`),
    `${ids[0]},again,imported,`,
    `${newId()},old,x,2020-01-01`,
    "oops,a,b,",
  ];
  const file = { name: "old.csv", data: `steamid,name,reason,expires\n${rows.join("\n")}` };
  const preview = await world.discord.command(ADMIN, "bans import", { file });
  expect(preview.text).toMatch(/30 bans, 30 of them permanent.*1 expired, 1 repeated.*line 34: "oops"/s);
  expect(ids.flatMap(held)).not.toContain(true);
  await world.discord.press(ADMIN, preview.message, "Confirm");
  await eventually(() => expect(ids.flatMap(held)).not.toContain(false));
  expect((await world.discord.confirmed(ADMIN, "bans import", { file })).text).toContain("Imported 0 bans");
  const exported = async (format: string) =>
    String((await world.discord.command(ADMIN, "bans export", { format })).message.files[0]?.data);
  expect(await exported("csv")).toContain(`"${ids[0]}","'=cmd","imported","permanent","all"`);
  expect(await exported("cfg")).toContain(`banid ${ids[0]} "=cmd" "imported" -1\r\n`);
});

test("a server that comes back without its list is given it again", async () => {
  const { game } = world.second;
  // A ban waits its turn, so by its answer the import above has been read back too.
  expect(await world.run(ADMIN, "ban", { player: newId(), reason: "x" })).toContain("second**: confirmed");
  const before = [...bansOn(game)].flatMap(([id, { reason }]) => (reason === "EAC" ? [] : id));
  await whileAway(() => before.map((id) => game.run(`unban ${id}`)));
  await eventually(() => expect([...bansOn(game).keys()]).toEqual(expect.arrayContaining(before)));
  await eventually(() =>
    expect(world.discord.textIn(CHANNELS.staffLog)).toContain("second lost its ban list"),
  );
});

test("a list counts as lost even while a larger import is on its way", () => {
  const bans = Array.from({ length: 110 }, () => ({
    player: { id: newId(), name: "a" },
    reason: "x",
    until: undefined,
    caseId: 1,
  }));
  const marks = bans.map((ban, index) => ({
    ...markOf(ban.player.id, index < 10 ? ban : undefined, ban),
    sending: index >= 10,
  }));
  const views = {
    wanted: new Map(bans.map((ban) => [ban.player.id, ban])),
    marks: new Map(marks.map((mark) => [mark.playerId, mark])),
    listed: new Map(),
  };
  expect(looksLost(changesInGame(views, new Date()), views)).toBe(true);
});

test("a ban that has run out is lifted, and is not taken for an unban in game", async () => {
  const player = newId();
  await world.run(ADMIN, "ban", { player, reason: "x", duration: "1h" });
  world.clock.advance(HOUR);
  await world.afterPolls(() => expect(held(player)).toEqual([false, false]));
  expect([await casesOf(player), (await lookUp(SECRETS.main, player)).status]).toEqual([
    expect.stringContaining("1 case"),
    404,
  ]);
});
