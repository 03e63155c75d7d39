import { beforeAll, expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/clock.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, GUILD, MEMBER, MODERATOR, ROLES } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { delivered, idIn, newChannel, unix } from "./support.ts";

const scope = thisSuite();
const clock = new TestClock("2027-01-11T10:00:00Z");
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;
let other: typeof main;

beforeAll(async () => {
  main = await gameInProcess({ "practice.players": 3, "practice.actionms": HOUR }, scope);
  other = await gameInProcess({ "practice.players": 2, "practice.actionms": HOUR }, scope);
  const staff = {
    admin: { roles: [ROLES.admin], allow: ["*"] },
    moderator: { roles: [ROLES.moderator], servers: ["other"], allow: ["announce.manage"] },
  };
  const wipes = { calendar: [{ when: "every friday 19:00", kind: "map" }] };
  const servers = {
    main: { ...main.config, name: "EU *Main*", connect: "eu_1.example.com:28015" },
    other: { ...other.config, language: "de", wipes, restart: { daily: ["04:00"] } },
  };
  const messages = {
    de: { announcementChat: "<color=red>Info</color> {message}", announcementAhead: "noch {time}" },
  };
  garrison = await startGarrison({ timezone: "Europe/Berlin", staff, servers, messages }, { clock }, scope);
});

const announce = (verb: string, options: Record<string, string | number | boolean>, member = ADMIN) =>
  garrison.discord.command(member, `announce ${verb}`, options);
const said = (game: typeof main) => game.commands().filter((line) => line.startsWith("say "));
const posted = (channel: string) => garrison.discord.messagesIn(channel).map(({ text }) => text);

test("the reply shows the next three runs, in the community's zone", async () => {
  const { text } = await announce("create", { message: "Raid night", when: "thursday 19:00" });
  for (const day of ["14", "21", "28"]) expect(text).toContain(`<t:${unix(`2027-01-${day}T18:00Z`)}:F>`);
  expect(text).toContain(`Where: <#${CHANNELS.announcements}>\n`);
});

test("it goes to Discord and to game chat, with each one's own form of the placeholders", async () => {
  const channel = newChannel(garrison);
  const message = "{server}: {players}/{maxPlayers} on `{connect}` <b>@everyone";
  await announce("create", { message, when: "in 10m", channel, server: "main" });
  clock.advance(10 * MINUTE);
  await expect
    .poll(() => posted(channel))
    .toEqual(["EU \\*Main\\*: 3/100 on `eu_1.example.com:28015` <b>@everyone"]);
  expect(garrison.discord.messagesIn(channel)[0]?.body.allowed_mentions).toEqual({
    parse: [],
    roles: [],
    users: [],
  });
  await expect
    .poll(() => said(main))
    .toEqual(["say EU *Main*: 3/100 on `eu_1.example.com:28015` <\u200Bb\u200B>@everyone"]);
  expect(said(other)).toEqual([]);
});

test("messages take turns, and send, edit, pause, resume and delete each do what they say", async () => {
  const channel = newChannel(garrison);
  const id = idIn(await announce("create", { message: "one ;; two {players}", when: "every 30m", channel }));
  clock.advance(30 * MINUTE);
  await expect.poll(() => posted(channel)).toEqual(["one"]);
  await announce("send", { id });
  await expect.poll(() => posted(channel)).toEqual(["one", "two 5"]);
  expect((await announce("edit", { id, add: "three\\nlines" })).text).toContain("3. three lines ◀");
  clock.advance(30 * MINUTE);
  await expect.poll(() => posted(channel).at(-1)).toBe("three\nlines");

  await announce("pause", { id });
  expect((await announce("list", {})).text).toContain(
    `${id} · one (and 2 more): \`every 30m\` to <#${channel}>\nPaused`,
  );
  clock.advance(65 * MINUTE);
  await announce("resume", { id });
  clock.advance(25 * MINUTE);
  await expect.poll(() => posted(channel)).toEqual(["one", "two 5", "three\nlines", "one"]);

  expect(await garrison.discord.complete(ADMIN, "announce send", { id: "THREE" })).toEqual([
    { name: `${id} · every 30m · one`, value: id },
  ]);
  await garrison.discord.confirmed(ADMIN, "announce delete", { id });
  expect((await announce("send", { id })).text).toContain(`There is no announcement ${id}`);
  await delivered(garrison);
  expect(garrison.discord.textIn(CHANNELS.staffLog)).not.toContain("skipped");
});

test("a burst of sends posts each of them", async () => {
  const channel = newChannel(garrison);
  const id = idIn(await announce("create", { message: "{nextWipe}", when: "in 9w", channel }));
  await Promise.all(Array.from({ length: 15 }, () => announce("send", { id })));
  await expect.poll(() => posted(channel)).toHaveLength(15);
});

test("an embed pings the role that staff chose, and nobody else", async () => {
  const channel = newChannel(garrison);
  const look = { title: "{players} online", color: "#ce422b", image: "https://example.com/a.png" };
  const message = `Hello <@&${ROLES.admin}>`;
  const id = idIn(
    await announce("create", { message, when: "in 9w", channel, role: ROLES.moderator, ...look }),
  );
  await announce("send", { id });
  await announce("edit", { id, ping: false, title: "none", color: "none", image: "none" });
  await announce("send", { id });
  await expect
    .poll(() => garrison.discord.messagesIn(channel).map(({ body }) => body))
    .toMatchObject([
      {
        content: `<@&${ROLES.moderator}>`,
        allowed_mentions: { parse: [], roles: [ROLES.moderator] },
        embeds: [{ title: "5 online", description: message, color: 0xce422b, image: { url: look.image } }],
      },
      { content: message, allowed_mentions: { parse: [], roles: [] }, embeds: [] },
    ]);
});

test.each([
  [{ when: "soon" }, '"soon" is not a time. Write it like'],
  [{ when: "every 30" }, '"30" is not a length of time'],
  [{ when: "2020-01-01 10:00" }, "has passed or never comes, in the zone Europe/Berlin"],
  [{ when: "61 * * * *" }, "is not a cron expression"],
  [{ when: "1h before wipe" }, "Say which server: main, other."],
  [{ message: "{playres}" }, 'Did you mean "players"?'],
  [{ message: " ;; " }, "needs a message"],
  [{ message: "x".repeat(401), server: "main" }, "game chat takes up to 400 characters"],
  [{ color: "sparkly" }, "must be a colour"],
  [{ image: "file:///a.png" }, "must be the http or https address"],
  [{ role: GUILD }, "never pings @everyone"],
  [{ to: "game", channel: CHANNELS.chat }, "Game chat has no channel"],
])("bad input %# is refused with its cause", async (options, cause) => {
  expect((await announce("create", { message: "Hi", when: "in 1h", ...options })).text).toContain(cause);
});

test("staff work only on their own servers, and ping only with the permission", async () => {
  const hello = { message: "Hello", when: "in 9w" };
  expect((await announce("create", hello, MEMBER)).text).toContain("You need the permission announce.manage");
  expect((await announce("create", { ...hello, server: "all" }, MODERATOR)).text).toContain("on all servers");
  expect((await announce("create", { ...hello, role: ROLES.admin }, MODERATOR)).text).toContain(
    "announce.ping",
  );
  const own = idIn(await announce("create", hello, MODERATOR));
  expect((await announce("edit", { id: own, server: "main" }, MODERATOR)).text).toContain(
    "You need the permission",
  );
  expect((await announce("list", {}, MODERATOR)).text).toContain("1 announcement\n");
  expect((await announce("pause", { id: "1" }, MODERATOR)).text).toContain("on all servers");
  await announce("edit", { id: own, role: ROLES.admin });
  expect((await announce("edit", { id: own, message: "Mine" }, MODERATOR)).text).toContain("announce.ping");
});

test("a time before a restart or a wipe follows the server's plan, in the server's language", async () => {
  const restart = await announce("create", {
    message: "Restart {nextRestart}",
    when: "30m before restart",
    server: "other",
  });
  expect(restart.text).toContain(`<t:${unix("2027-01-12T02:30Z")}:F>`);
  clock.set("2027-01-12T02:30:00Z");
  await expect.poll(() => said(other)).toEqual(["say <color=red>Info</color> Restart noch 30m"]);

  const channel = newChannel(garrison);
  const wipe = {
    message: "Wipe {nextWipe}",
    when: "3d15h before wipe",
    server: "other",
    channel,
    to: "discord",
  };
  const { text } = await announce("create", wipe);
  for (const day of ["12", "19", "26"]) expect(text).toContain(`<t:${unix(`2027-01-${day}T03:00Z`)}:F>`);
  await garrison.foundation.scheduler.remove(garrison.foundation.db, "restart:other");
  clock.set("2027-01-12T03:00:00Z");
  await expect.poll(() => posted(channel)).toEqual([`Wipe <t:${unix("2027-01-15T18:00Z")}:R>`]);
});

test("a time before a restart also follows one that staff begin", async () => {
  const channel = newChannel(garrison);
  await announce("create", {
    message: "Soon",
    when: "20m before restart",
    server: "main",
    channel,
    to: "discord",
  });
  await garrison.discord.confirmed(ADMIN, "restart now", { server: "main", in: "1h" });
  clock.advance(40 * MINUTE);
  await expect.poll(() => posted(channel)).toEqual(["Soon"]);
  await garrison.discord.command(ADMIN, "restart cancel", { server: "main" });
});
