import { beforeAll, expect, test } from "vitest";
import { HOUR, MINUTE, SECOND } from "../../src/core/clock.ts";
import { rowsOf } from "../../src/db/rows.ts";
import { players } from "../../src/db/schema/players.ts";
import { join } from "../../src/practice/modules/players.ts";
import { DEATH_COLUMNS, storeDeaths } from "../../src/services/leaderboards/tallies.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MODERATOR, ROLES } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { answerForMessages, awkwardName, delivered, idIn, inTime, newChannel, steamId } from "./support.ts";

const scope = thisSuite();
const clock = new TestClock("2027-01-09T10:00:00Z");
const OTHERS = Array.from({ length: 9 }, (_, index) => `s${index}`);
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;

beforeAll(async () => {
  main = await gameInProcess({}, scope);
  const { config } = await gameInProcess({}, scope);
  const others = OTHERS.map((id) => [
    id,
    { ...config, name: id.padEnd(100, "*"), description: "d".repeat(3000) },
  ]);
  const wipes = { calendar: [{ when: "every friday 19:00" }] };
  const servers = {
    main: {
      ...main.config,
      name: "EU Main",
      connect: "eu.example.com:28015",
      description: "Vanilla.",
      wipes,
    },
    ...Object.fromEntries(others),
  };
  const staff = {
    admin: { roles: [ROLES.admin], allow: ["*"] },
    moderator: { roles: [ROLES.moderator], servers: ["s0"], allow: ["board.manage"] },
  };
  garrison = await startGarrison({ servers, staff }, { clock }, scope);
  answerForMessages(garrison);
  await garrison.services.seasonWatch.lookNow(garrison.foundation.fleet.get("main"));
});

async function create(options: Record<string, string>) {
  const { discord } = garrison;
  const channel = newChannel(garrison);
  const id = idIn(await discord.command(ADMIN, "board create", { server: "main", channel, ...options }));
  await expect.poll(() => discord.messagesIn(channel)).toHaveLength(1);
  return {
    ...{ id, channel },
    messages: () => discord.messagesIn(channel),
    text: () => discord.textIn(channel),
    run: (verb: string, given: Record<string, string> = {}) =>
      discord.confirmed(ADMIN, `board ${verb}`, { id, ...given }),
  };
}

async function arrive(index: number) {
  join(main.game, steamId(index), `Player ${index}`);
  await garrison.foundation.fleet.get("main").game.info();
}

/** Lets every board be painted and looked for at least once. */
async function nextRound(channel: string) {
  const looks = () => garrison.discord.callsTo(`GET /channels/${channel}/messages/:id`).length;
  const before = looks();
  await inTime(clock, 2 * MINUTE, () => expect(looks()).toBeGreaterThan(before));
  await delivered(garrison);
}

test("a status board is edited when something changes, and only then, through 429s and 5xx", async () => {
  const { discord } = garrison;
  const board = await create({ kind: "status" });
  expect(board.text()).toMatch(
    /^EU Main\n🟢 Online\nPlayers: 0\/100\n▱+\nMap: Procedural Map\nWiped: <t:\d+:R>\nNext wipe: <t:\d+:R>\nConnect: `client.connect eu.example.com:28015`$/,
  );
  await nextRound(board.channel);
  expect(board.messages()[0]?.edits).toBe(0);

  discord.fail(`PATCH /channels/${board.channel}/messages/:id`, 500, 0, 5);
  discord.fail(`PATCH /channels/${board.channel}/messages/:id`, 429, 30046, 2);
  await arrive(1);
  await inTime(clock, 15 * SECOND, () => expect(board.text()).toContain("Players: 1/100\n▰▱"));
  expect(board.messages().map(({ edits }) => edits)).toEqual([1]);

  await discord.confirmed(ADMIN, "restart now", { server: "main", in: "2d", reason: "Patch" });
  await inTime(clock, 15 * SECOND, () => expect(board.text()).toMatch(/Restart <t:\d+:R>: Patch/));
  await discord.command(ADMIN, "restart cancel", { server: "main" });
  await board.run("delete");
  await expect.poll(board.messages).toEqual([]);
});

test("the bot's presence shows the player count of all servers", async () => {
  const last = () => garrison.discord.gatewaySends.findLast(({ op }) => op === 3)?.d;
  await arrive(1);
  await inTime(clock, 15 * SECOND, () =>
    expect(last()).toMatchObject({ status: "online", activities: [{ type: 4, state: "1/1000 online" }] }),
  );
});

test("a message that is deleted is posted again, once, even if nothing changes", async () => {
  const board = await create({ kind: "info" });
  await delivered(garrison);
  board.messages().pop();
  await inTime(clock, 2 * MINUTE, () => expect(board.text()).toContain("EU Main\nVanilla."));
  await nextRound(board.channel);
  expect(garrison.discord.callsTo(`POST /channels/${board.channel}/messages`)).toHaveLength(2);
  await board.run("delete");
});

test.each([
  ["is deleted", 404, 10003, "The channel is gone"],
  ["is closed to the bot", 403, 50001, "Give the bot View Channel"],
])("a board whose channel %s is paused with one alert, and can be moved", async (_, status, code, cause) => {
  const { discord } = garrison;
  const board = await create({ kind: "info" });
  await delivered(garrison);
  const route = `(?:GET|POST|PATCH|DELETE) /channels/${board.channel}/messages.*`;
  discord.fail(route, status, code);
  await board.run("edit", { title: "Changed" });
  const alerts = () =>
    discord.messagesIn(CHANNELS.staffLog).filter(({ text }) => text.includes(board.channel));
  await expect.poll(alerts).toHaveLength(1);
  expect((await discord.command(ADMIN, "board list")).text).toContain(`Paused. ${cause}`);
  const tries = discord.callsTo(route).length;
  await inTime(clock, 10 * MINUTE, () => expect(discord.callsTo(route).length).toBeGreaterThan(tries));

  const channel = newChannel(garrison);
  await board.run("edit", { channel });
  await expect.poll(() => discord.textIn(channel)).toContain("EU Main\nChanged");
  expect(alerts()).toHaveLength(1);
  await board.run("delete");
});

test("looking for a board does not make a closed channel seem mended", async () => {
  const { discord } = garrison;
  const { channel, run } = await create({ kind: "info" });
  const route = `POST /channels/${channel}/messages`;
  const mend = discord.fail(route, 403, 50013);
  const other = idIn(await discord.command(ADMIN, "board create", { kind: "info", server: "main", channel }));
  await inTime(clock, 2 * MINUTE, () => expect(discord.callsTo(route).length).toBeGreaterThanOrEqual(4));
  mend();
  await discord.confirmed(ADMIN, "board delete", { id: other });
  await run("delete");
  await delivered(garrison);
  expect(discord.messagesIn(CHANNELS.staffLog).filter(({ text }) => text.includes(channel))).toHaveLength(1);
});

test("edit changes its looks and its servers, and resend and a move leave one message", async () => {
  const board = await create({ kind: "info", title: "Our servers", description: "Be nice.\\nHave fun." });
  const thumbnail = "https://example.com/logo.png";
  await board.run("edit", { add: "s1", note: "2x gather", color: "#ce422b", thumbnail });
  await expect
    .poll(() => board.messages()[0]?.body.embeds)
    .toMatchObject([
      {
        title: "Our servers",
        description: "Be nice.\nHave fun.",
        color: 0xce422b,
        thumbnail: { url: thumbnail },
      },
      { title: "EU Main", description: "Vanilla." },
      { description: "2x gather" },
    ]);
  await board.run("edit", { remove: "EU Main", description: "none" });
  await expect.poll(board.text).toMatch(/^s1\S+\nOur servers\n2x gather/);

  await board.run("resend");
  await expect.poll(() => board.messages().map(({ edits }) => edits)).toEqual([0]);
  const channel = newChannel(garrison);
  await board.run("edit", { channel });
  await expect
    .poll(() => [board.messages().length, garrison.discord.messagesIn(channel).length])
    .toEqual([0, 1]);
  await board.run("delete");
});

test("a board's chart is replaced in place", async () => {
  const board = await create({ kind: "status", chart: "players", period: "week" });
  expect(board.messages()[0]?.body.embeds).toMatchObject([{ image: { url: "attachment://chart-1.png" } }]);
  clock.advance(HOUR);
  await expect.poll(() => board.messages()[0]?.edits).toBeGreaterThan(0);
  expect(board.messages()[0]?.files.map(({ name, data }) => `${name} ${data.subarray(1, 4)}`)).toEqual([
    "chart-1.png PNG",
  ]);
  await board.run("delete");
});

test.each(["info", "status", "leaderboard"])(
  "the fullest %s board, with the longest names, loses no server",
  async (kind) => {
    const { db } = garrison.foundation;
    const at = clock.now();
    const crowd = Array.from({ length: 12 }, (_, index) => ({
      id: steamId(100 + index),
      name: awkwardName(index),
      firstSeenAt: at,
      lastSeenAt: at,
    }));
    await db.insert(players).values(crowd).onConflictDoNothing();
    const deaths = OTHERS.flatMap((server) =>
      crowd.map(({ id }) => ({ at, server, victim: id, killer: id, kind: "player", week: at, wipe: at })),
    );
    await storeDeaths(db, rowsOf(deaths, DEATH_COLUMNS));

    const looks = {
      title: "t".repeat(200),
      description: "d".repeat(1000),
      ...(kind === "leaderboard" && { period: "all", stat: "kd" }),
    };
    const board = await create({ kind, server: "s0", ...looks });
    for (const add of OTHERS) await board.run("edit", { add, note: "n".repeat(200) });
    expect((await board.run("edit", { add: "main" })).text).toContain("A board shows up to 9 servers");
    await expect.poll(() => board.messages()[0]?.body.embeds).toHaveLength(10);
    const ending = {
      info: /n{100}.*(\nWiped: <t:\d+:d>)?$/,
      status: /Procedural Map(\nWiped: <t:\d+:R>)?$/,
      leaderboard: /\(\d+ \/ \d+\)$/,
    }[kind];
    expect(board.text().slice(board.text().indexOf("\ns8"))).toMatch(ending ?? "");
    await board.run("delete");
  },
);

test("options that do not fit are refused, and staff touch only their own servers' boards", async () => {
  const { discord } = garrison;
  const refusal = async (options: Record<string, string>, member = ADMIN) =>
    (await discord.command(member, "board create", { channel: CHANNELS.chat, server: "main", ...options }))
      .text;
  expect(await refusal({ kind: "info", chart: "players" })).toContain("Only a status board has a chart");
  expect(await refusal({ kind: "leaderboard", period: "day" })).toContain("a wipe, a week or all time");
  expect(await refusal({ kind: "status", thumbnail: "logo.png" })).toContain("http or https address");
  expect(await refusal({ kind: "status" }, MODERATOR)).toContain(
    "You need the permission board.manage on EU Main",
  );
  const { id, run } = await create({ kind: "status" });
  expect((await run("edit", { remove: "main" })).text).toContain("That is its last server");
  expect((await discord.confirmed(MODERATOR, "board delete", { id })).text).toContain(
    "You need the permission",
  );
  expect(await discord.complete(MODERATOR, "board edit", { id: "" })).toEqual([]);
  expect(await discord.complete(ADMIN, "board edit", { id: `${id} ·` })).toEqual([
    { name: `${id} · status · EU Main`, value: id },
  ]);
});
