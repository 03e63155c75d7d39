import { sql } from "drizzle-orm";
import { beforeAll, expect, test } from "vitest";
import { DAY } from "../../src/core/clock.ts";
import { chat, join, leave } from "../../src/practice/modules/players.ts";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { ADMIN, CHANNELS, MEMBER, MODERATOR } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { bansOn, type Community, caseIn, community, newId } from "./support.ts";

const scope = thisSuite();
let world: Community;
beforeAll(async () => {
  const presets = { toxic: { reason: "Abuse in chat", durations: ["1h", "1h", "1d"] } };
  const main = { moderation: { warnCommand: "echo {id} {reason}" } };
  world = await community(
    { top: { moderation: { presets } }, main, secondSwitches: { "practice.framework": "oxide" } },
    scope,
  );
  pluginsOf(world.second.game).add({ name: "BetterChatMute" });
}, 60_000);

test("a player is found by any past name, but only by staff, and never by a guess", async () => {
  const first = await world.enter("xXOldNameXx");
  leave(world.main.game, first);
  await world.enter("100% Новый", world.main.game, first.id);
  for (const player of ["xxold", "ldname"])
    expect(await world.discord.complete(ADMIN, "whois", { player })).toEqual([
      { name: `100% Новый, once xXOldNameXx (${first.id})`, value: first.id },
    ]);
  expect(await world.discord.complete(MEMBER, "report", { player: "xxold" })).toEqual([]);
  expect(await world.discord.complete(MEMBER, "report", { player: "НОВЫЙ" })).toHaveLength(1);
  expect(await world.run(ADMIN, "whois", { player: "xXOldNameXx" })).toMatch(
    /in 2 sessions.*Earlier names: xXOldNameXx/s,
  );
  await Promise.all([world.enter("Twin"), world.enter("Twin")]);
  expect(await world.run(ADMIN, "ban", { player: "Twin", reason: "x" })).toContain("matches several players");
  expect(await world.run(ADMIN, "ban", { player: "_", reason: "x" })).toContain("No player called");
});

test("/whois shows who shared an address, and the address only with its permission", async () => {
  const [one, other] = [
    await world.enter("Main", undefined, undefined, "198.51.100.7"),
    await world.enter("Alt", undefined, undefined, "198.51.100.7"),
  ];
  await world.run(ADMIN, "ban", { player: other.id, reason: "x" });
  await world.link(MEMBER, one.id);
  const seen = await world.run(MODERATOR, "whois", { player: `<@${MEMBER.id}>` });
  expect(seen).toContain(`Alt (${other.id}, **banned**)`);
  expect(seen).toContain(`Linked to <@${MEMBER.id}>`);
  expect(seen).not.toContain("198.51.100.7");
  expect(await world.run(ADMIN, "whois", { player: one.id })).toContain("198.51.100.7");
});

test("a case keeps its evidence and its amendments, and is posted once", async () => {
  const [player, data] = [newId(), Buffer.from([0, 255, 254, 1])];
  const id = caseIn(
    await world.run(ADMIN, "ban", {
      player,
      reason: "aimbot",
      duration: "2d",
      evidence: { name: "clip.png", data },
    }),
  );
  expect(await world.run(ADMIN, "ban", { player, reason: "again", duration: "1d" })).toContain(
    `already, by case ${id}`,
  );
  await world.run(ADMIN, "cases amend", {
    id,
    reason: "wallhack",
    duration: "permanent",
    evidence: { name: "a.log", data },
  });
  expect(bansOn(world.second.game).get(player)).toMatchObject({ reason: "wallhack", expiry: -1 });
  const { message, text } = await world.discord.command(ADMIN, "cases show", { id });
  expect(message.files).toEqual([
    { name: "clip.png", data },
    { name: "a.log.bin", data },
  ]);
  expect(text).toContain('the reason was "aimbot"; the length was 2d and is permanent');
  await eventually(() =>
    expect(world.discord.textIn(CHANNELS.staffLog).match(new RegExp(`Case ${id}: Ban`, "g"))).toHaveLength(2),
  );
});

test("a warning goes by Discord and by the owner's command, and says so when it reaches nobody", async () => {
  const { id } = await world.enter("Rude");
  await world.link(MEMBER, id);
  expect(await world.run(ADMIN, "warn", { player: id, reason: 'be "nice"\\' })).toMatch(
    /main\*\*: sent.*direct message/s,
  );
  expect(world.main.commands()).toContain(`echo "${id}" "be 'nice'/"`);
  await eventually(() => expect(world.discord.textIn(MEMBER.id)).toContain("You have been warned"));
  expect(await world.run(ADMIN, "warn", { player: newId(), reason: "x" })).toContain("has not been told");
});

test("a kick of someone who is not there touches nobody whose name begins with the id", async () => {
  const absent = newId();
  const decoy = await world.enter(`${absent} lol`);
  expect(await world.run(ADMIN, "kick", { player: absent, reason: "x" })).toContain(
    "is not on any of your servers",
  );
  expect(world.main.game.players.has(decoy.id)).toBe(true);
});

test("a mute uses Better Chat Mute where it is loaded, and elsewhere waits for the player", async () => {
  const { main, second } = world;
  const player = await world.enter("Loud", second.game);
  leave(second.game, player);
  expect(await world.run(ADMIN, "mute", { player: player.id, reason: "5m" })).toMatch(
    /main\*\*: pending.*second\*\*: confirmed/s,
  );
  const pluginList = () => {
    const lines: string[] = [];
    second.game.run("bcm.mutelist", ({ text }) => lines.push(text));
    return lines.join();
  };
  expect(pluginList()).toBe("Loud: permanent");
  join(main.game, player.id, "Loud");
  await eventually(() => expect(main.game.run("mutelist")).toContain(player.id));
  expect(await world.run(ADMIN, "unmute", { player: player.id })).toMatch(
    /main\*\*: confirmed.*second\*\*: confirmed/s,
  );
  expect([main.game.run("mutelist"), pluginList()]).toEqual(["[]", "There is nobody muted at the moment."]);
});

test("a preset escalates with each repeat, but not while the last one stands or if it was lifted", async () => {
  const player = newId();
  const ban = () => world.run(ADMIN, "ban", { player, reason: "TOXIC" });
  expect(await world.discord.complete(ADMIN, "ban", { reason: "tox" })).toEqual([
    { name: "toxic: Abuse in chat (1h, then 1h, then 1d)", value: "toxic" },
  ]);
  expect(await ban()).toMatch(/Abuse in chat\nLength: 1h,/);
  await world.run(ADMIN, "unban", { player });
  for (const length of ["1h", "1h", "1d", "1d"]) {
    expect(await ban()).toContain(`Length: ${length},`);
    expect(await ban()).toContain("banned already");
    world.clock.advance(2 * DAY);
  }
});

test("the player list mends what the console did not say", async () => {
  const { main, services, foundation } = world;
  const [timedOut, unannounced] = [await world.enter("Lagging"), newId()];
  main.game.players.delete(timedOut.id);
  main.game.players.set(unannounced, {
    id: unannounced,
    name: "a: b",
    address: "203.0.113.1:1",
    joinedAt: Date.now() - 7_200_000,
  });
  await world.afterPolls(() => {
    const ids = services.roster.on(foundation.fleet.get("main")).map(({ id }) => id);
    expect([ids.includes(timedOut.id), ids.includes(unannounced)]).toEqual([false, true]);
  });
  expect(await world.run(ADMIN, "whois", { player: unannounced })).toMatch(/Played 2h.* in 1 session/);
});

test("chat and addresses run out, and a player's data can be exported and erased, all but a ban in force", async () => {
  const { main, discord, clock, foundation, services } = world;
  services.playerData.register({ name: "extra", export: async (_, id) => [{ id }] });
  const player = await world.enter("Private");
  const exported = async () =>
    JSON.parse(
      String((await discord.command(ADMIN, "player export", { player: player.id })).message.files[0]?.data),
    );
  chat(main.game, "my <secret>", player, 1);
  await eventually(async () =>
    expect(await world.run(MODERATOR, "player chat", { player: player.id })).toContain("(team): my"),
  );
  await world.run(ADMIN, "note", { player: player.id, reason: "noted" });
  await world.run(ADMIN, "ban", { player: player.id, reason: "stays" });
  expect(await exported()).toMatchObject({
    chat: [{ text: "my <secret>" }],
    addresses: [{}],
    cases: [{ reason: "noted" }],
    extra: [{ id: player.id }],
  });
  clock.advance(31 * DAY);
  await foundation.housekeeping.sweep();
  expect(await exported()).toMatchObject({ chat: [], addresses: [{}] });
  clock.advance(60 * DAY);
  await foundation.housekeeping.sweep();
  expect(await exported()).toMatchObject({ addresses: [], names: [{ name: "Private" }] });
  await discord.confirmed(ADMIN, "player erase", { player: player.id });
  expect(await exported()).toMatchObject({
    profile: [],
    names: [],
    sessions: [],
    cases: [],
    bansAndMutesInForce: [{ reason: "stays" }],
  });
});

test("an export has what every feature stores, and an erasure leaves the player's ids in none of their tables", async () => {
  const { discord, foundation } = world;
  const { db } = foundation;
  const [{ id }, member] = [await world.enter("Everywhere"), { ...MEMBER, id: "100000000000000777" }];
  await world.link(member, id);
  const note = caseIn(await world.run(ADMIN, "note", { player: id, reason: "first" }));
  const evidence = { name: "clip.txt", data: "seen" };
  await world.run(ADMIN, "cases amend", { id: note, reason: "second", evidence });
  await world.run(MEMBER, "report", { player: id, reason: "an open card" });
  await eventually(() => expect(discord.textIn(CHANNELS.staffLog)).toContain("an open card"));
  const later = "now() + interval '1 year'";
  for (const statement of [
    `insert into deaths (at, server, victim_id, killer_id, kind) values (now(), 'main', '1', '${id}', 'player')`,
    `insert into tallies (player_id, server, period, since) values ('${id}', 'other', 'all', now())`,
    `insert into locker_items (player_id, server, item, amount, added_at) values ('${id}', 'main', '{}', 1, now())`,
    `insert into letters (sender, recipient, text, sent_at, in_sent, in_inbox) values ('1', '${id}', 'hi', ${later}, true, true)`,
    `insert into setting_values values ('${member.id}', 'garrison/language', '{"value": "de"}')`,
    `with vote as (insert into command_votes (server, topic, state, reminded_at, ends_at)
       values ('main', 'day', 'expired', now(), now()) returning id)
     insert into command_voters select id, '${id}' from vote`,
    `with vote as (insert into map_votes (server, offers, state) values ('main', '[]', 'closed') returning id)
     insert into map_ballots select id, '${member.id}', 1 from vote`,
    `with run as (insert into event_runs (server, event_id, wipe, script, started_at, ends_at)
       values ('main', 'hunt', '', '{}', now(), now()) returning id)
     insert into event_players select id, '${id}', '${member.id}', 'start', '{}', false from run`,
  ])
    await db.execute(sql.raw(statement));

  const { files } = (await discord.command(ADMIN, "player export", { player: id })).message;
  const exported = JSON.parse(String(files[0]?.data));
  expect(exported.cases).toMatchObject([
    { amendments: [expect.stringContaining('was "first"')], evidence: ["clip.txt"] },
  ]);
  for (const part of ["deaths", "locker", "mail", "votes", "eventChoices", "mapVotes", "memberSettings"])
    expect(exported[part], part).toHaveLength(1);

  leave(world.main.game, world.main.game.players.get(id) ?? expect.unreachable());
  await eventually(() => expect(world.services.roster.serversOf(id)).toEqual([]));
  await discord.confirmed(ADMIN, "player erase", { player: id });
  const tables = await db.execute<{ name: string }>(
    sql`select tablename as name from pg_tables where schemaname = current_schema() order by 1`,
  );
  const holding = [];
  for (const { name } of tables) {
    const rows = sql`select from ${sql.identifier(name)} as each where each::text ~ ${`${id}|${member.id}`}`;
    if ((await db.execute(rows)).length > 0) holding.push(name);
  }
  expect(holding).toEqual(["audit_log", "chat_erasures", "outbox", "prompts"]);
  await eventually(() => expect(discord.textIn(CHANNELS.staffLog)).not.toContain("an open card"));
});
