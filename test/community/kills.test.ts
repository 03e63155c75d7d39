import { beforeAll, expect, test } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/core/clock.ts";
import { queuedLines } from "../../src/db/schema/announcements.ts";
import { deaths } from "../../src/db/schema/leaderboards.ts";
import { join, tag } from "../../src/practice/modules/players.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { awkwardName, delivered, inTime, newChannel, steamId } from "./support.ts";

const FEED = "100000000000000031";
const LATE_FEED = "100000000000000032";
const ASH = { id: steamId(1), name: "Ash" };
const BO = { id: steamId(2), name: 'Bo"; quit' };
const CY = { id: steamId(3), name: "*Cy*" };

const scope = thisSuite();
const clock = new TestClock("2027-01-12T10:00:00Z");
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;
let late: typeof main;

beforeAll(async () => {
  [main, late] = [await gameInProcess({}, scope), await gameInProcess({}, scope)];
  main.game.saveCreatedAt = new Date("2027-01-07T19:00:00Z");
  main.game.command("deposit", () => "Paid");
  const servers = {
    main: { ...main.config, killFeed: { channel: FEED, reward: "deposit {killerId} 2 {victim}" } },
    late: {
      ...late.config,
      language: "de",
      killFeed: { channel: LATE_FEED, gameChat: true, npc: true, grid: true, delay: "1h" },
    },
  };
  const messages = {
    de: { deathByAnimal: "{victim} wurde gefressen", killFeedPlace: "{death} bei {place}" },
  };
  garrison = await startGarrison({ servers, messages }, { clock }, scope);
  for (const channel of [FEED, LATE_FEED]) garrison.discord.channels.set(channel, []);
  for (const { id, name } of [ASH, BO, CY]) join(main.game, id, name);
  await garrison.services.seasonWatch.lookNow(garrison.foundation.fleet.get("main"));
});

async function die(
  game: typeof main,
  ...pairs: [victim: typeof ASH, by: typeof ASH | string, at?: string][]
) {
  const { db } = garrison.foundation;
  const before = await db.$count(deaths);
  for (const [victim, by, at = "(-1000.00, 14.02, 200.00)"] of pairs)
    game.game.log(`${tag(victim)} was killed by ${typeof by === "string" ? by : tag(by)} at ${at}`);
  clock.advance(2 * SECOND);
  await expect.poll(() => db.$count(deaths)).toBe(before + pairs.length);
}

const feed = (channel: string) =>
  garrison.discord.messagesIn(channel).flatMap(({ text }) => text.replace(/<t:\d+:t> /g, "").split("\n"));
const top = async (options: Record<string, string> = {}) =>
  (await garrison.discord.command(MEMBER, "leaderboard", { server: "main", ...options })).text
    .split("\n")
    .slice(2);

test("each cause has its words, NPCs are left out, and a player's kill is rewarded", async () => {
  await die(
    main,
    [BO, ASH],
    [CY, ASH],
    [CY, "bear (Bear)"],
    [BO, "Suicide"],
    [ASH, CY],
    [BO, "fall"],
    [BO, ASH],
  );
  await expect
    .poll(() => feed(FEED))
    .toEqual([
      '⚔️ **Ash** killed **Bo"; quit**',
      "⚔️ **Ash** killed **\\*Cy\\***",
      '🪦 **Bo"; quit** took the quick way home',
      "⚔️ **\\*Cy\\*** killed **Ash**",
      '🪂 **Bo"; quit** fell to their death',
      '⚔️ **Ash** killed **Bo"; quit**',
    ]);
  await expect
    .poll(() => main.commands().filter((line) => line.startsWith("deposit")))
    .toEqual([
      `deposit "${ASH.id}" 2 "Bo'; quit"`,
      `deposit "${ASH.id}" 2 "*Cy*"`,
      `deposit "${CY.id}" 2 "Ash"`,
      `deposit "${ASH.id}" 2 "Bo'; quit"`,
    ]);
});

test("leaderboards rank each stat, and their buttons open a private copy", async () => {
  const { discord } = garrison;
  await expect.poll(top).toEqual(["🥇 Ash · **3**", "🥈 \\*Cy\\* · **1**"]);
  expect(await top({ stat: "deaths", period: "week" })).toEqual([
    '🥇 Bo"; quit · **3**',
    "🥈 \\*Cy\\* · **2**",
    "🥉 Ash · **1**",
  ]);
  expect(await top({ stat: "suicides", period: "all" })).toEqual(['🥇 Bo"; quit · **1**']);
  const shared = await discord.command(MEMBER, "leaderboard", { server: "main" });
  const own = await discord.press(ADMIN, shared.message, "K/D");
  expect([shared.message.ephemeral, own.message.ephemeral]).toEqual([false, true]);
  expect(own.text).toContain("🥇 Ash · **3.00** (3 / 1)\n🥈 \\*Cy\\* · **0.50** (1 / 2)");
  await discord.press(ADMIN, own.message, "All time");
  expect(own.message.text).toContain("K/D · All time");
  expect(shared.message.text).toContain("Kills · This wipe");
});

test("/stats shows a player's totals, play time and rivals", async () => {
  const stats = async (options = {}) =>
    (await garrison.discord.command(MEMBER, "stats", { server: "main", ...options })).text;
  clock.advance(2 * HOUR);
  await inTime(clock, MINUTE, async () =>
    expect(await stats({ player: "ash" })).toMatch(/Play time \*\*\d+h/),
  );
  const text = await stats({ player: "ash" });
  expect(text).toContain("This wipe: ⚔️ Kills **3**\n💀 Deaths **1**\n🎯 K/D **3.00**");
  expect(text).toContain('🏆 #1 by kills\nNemesis: \\*Cy\\* (1×)\nFavourite target: Bo"; quit (2×)');
  expect(await top({ stat: "playtime" })).toHaveLength(3);
  expect(await stats()).toContain("/link");
});

test("a delayed feed holds a death back, then says where it was, in the server's language", async () => {
  const server = garrison.foundation.fleet.get("late");
  const [monument] = (await garrison.services.places.mapOf(server)).monuments;
  const { x, y, z } = monument?.position ?? { x: 0, y: 0, z: 0 };
  const place = (await garrison.services.places.describe(server, { x, y, z }))?.replace("at ", "");
  expect(place).toMatch(/^\w.+ \([A-Z]+\d+\)$/);
  await die(late, [ASH, "wolf (Wolf)", `(${x.toFixed(2)}, ${y.toFixed(2)}, ${z.toFixed(2)})`]);
  expect(await garrison.foundation.db.$count(queuedLines)).toBe(2);
  expect(feed(LATE_FEED)).toEqual([]);
  clock.advance(HOUR);
  await expect.poll(() => feed(LATE_FEED)).toEqual([`🐻 **Ash** wurde gefressen bei ${place}`]);
  await expect.poll(() => late.commands()).toContain(`say Ash wurde gefressen bei ${place}`);
});

test("/wording hands over every text, and keeps the owner's", async () => {
  const { message } = await garrison.discord.command(ADMIN, "wording", { language: "de" });
  const toml = String(message.files[0]?.data);
  expect(toml).toMatch(/^\[messages.de\]\n/);
  expect(toml).toContain('\ndeathByAnimal = "{victim} wurde gefressen"\n');
  expect(toml).toContain('\n# deathByFall = "{victim} fell to their death"\n');
  expect((await garrison.discord.command(ADMIN, "wording", { language: "../x" })).text).toContain(
    "must be a language code",
  );
});

test("a wipe posts the final standing once, starts afresh, and runs what is due after it", async () => {
  const { discord, services, foundation } = garrison;
  const channel = newChannel(garrison);
  await discord.command(ADMIN, "announce create", {
    message: "Fresh",
    when: "5m after wipe",
    channel,
    server: "main",
    to: "discord",
  });
  clock.advance(MINUTE);
  main.game.saveCreatedAt = clock.now();
  clock.advance(MINUTE);
  await expect.poll(() => discord.textIn(CHANNELS.announcements)).toContain("Final standing of main");
  expect(discord.textIn(CHANNELS.announcements)).toContain("⚔️ Kills: 🥇 Ash · **3**\n🥈 \\*Cy\\* · **1**");
  expect(discord.textIn(channel)).toBe("");
  clock.advance(5 * MINUTE);
  await expect.poll(() => discord.textIn(channel)).toBe("Fresh");
  await services.seasonWatch.lookNow(foundation.fleet.get("main"));
  await delivered(garrison);
  expect(discord.messagesIn(CHANNELS.announcements)).toHaveLength(1);
  expect(await top()).toEqual(["Nobody is on this board yet."]);
  expect(await top({ period: "week" })).toHaveLength(2);
  clock.advance(7 * DAY);
  expect(await top({ period: "week" })).toEqual(["Nobody is on this board yet."]);
  expect(await top({ period: "all" })).toHaveLength(2);
});

test("a raid of the longest names loses no line, takes few messages and pings nobody", async () => {
  const { discord } = garrison;
  await delivered(garrison);
  discord.channels.set(FEED, []);
  const crowd = Array.from({ length: 60 }, (_, index) => ({
    id: steamId(10 + index),
    name: awkwardName(index),
  }));
  for (const { id, name } of crowd) join(main.game, id, name);
  await die(
    main,
    ...crowd.map((victim, index): [typeof ASH, typeof ASH] => [victim, crowd.at(index - 1) ?? ASH]),
  );
  await expect.poll(() => feed(FEED)).toHaveLength(60);
  expect(discord.messagesIn(FEED).length).toBeLessThan(12);
  for (const { body } of discord.messagesIn(FEED))
    expect(body.allowed_mentions).toEqual({ parse: [], roles: [], users: [] });
  await expect
    .poll(async () => (await top()).filter((line) => /^🥇 @everyone.+ · \*\*1\*\*$/.test(line)))
    .toHaveLength(15);
});

test("a name that is a link or an invitation is not one in the feed", async () => {
  const [killer, victim] = [
    { id: steamId(90), name: "https://skins.example" },
    { id: steamId(91), name: "Discord.gg/raid" },
  ];
  await die(main, [victim, killer]);
  await expect.poll(() => feed(FEED).at(-1)).toMatch(/https:\u200B\/\/skins.*Discord\u200B\.gg\/raid/);
});
