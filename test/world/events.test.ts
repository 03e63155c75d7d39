import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { DAY, HOUR } from "../../src/core/clock.ts";
import { packagePath } from "../../src/core/package.ts";
import { createGroup, holdingsOf } from "../../src/games/rust/permissions.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { eventId, textOf } from "../../src/services/events/script.ts";
import { VIP } from "../moderation/support.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { type World, world } from "./support.ts";

const scope = thisSuite();
let w: World;
beforeAll(async () => {
  w = await world(
    {
      main: { events: { schedule: ["0 0 29 2 *"] } },
      prepare: ({ folder }) =>
        cpSync(packagePath("examples/events"), join(folder, "events"), { recursive: true }),
    },
    scope,
  );
});

function opening(title: string) {
  return eventually(
    () =>
      w.discord.messagesIn(CHANNELS.announcements).findLast(({ text }) => text.startsWith(title)) ??
      expect.unreachable(),
  );
}

const owed = async ({ steamId }: { steamId: string }) =>
  (await w.services.items.find({ server: "main", steamId })).map(
    ({ stock }) => `${stock.shortName} ${stock.amount}`,
  );

test("keys come from one id, and a language falls back", () => {
  expect([eventId("MyMod", "MyFirstEvent"), eventId("my-mod", "HTTP relay2")]).toEqual([
    "MY_MOD_EVENT_MY_FIRST_EVENT",
    "MY_MOD_EVENT_HTTP_RELAY2",
  ]);
  const texts = { en: { a: "one", b: "two" }, pt: { a: "um" } };
  expect(["a", "b"].map((key) => textOf({ texts }, key, "pt-BR"))).toEqual(["um", "two"]);
});

test("the examples load without a remark, and wait for their conditions", async () => {
  expect(await w.run(ADMIN, "event reload")).toBe("Loaded 2 events.");
  expect(await w.run(ADMIN, "event list")).toMatch(
    /KEEPER` waits for day 2 of the wipe\n.*CRATE` needs 1 player online/,
  );
  expect(await w.run(ADMIN, "event start")).toContain("No event can be drawn");
  expect(await w.run(MEMBER, "event start")).toContain("events.run");
});

test("a member's choice pays once, however often it is pressed", async () => {
  const ann = await w.player("Ann");
  expect(await w.run(ADMIN, "event start")).toContain("ISLAND_EVENT_WASHED_UP_CRATE");
  const crate = await opening("The washed-up crate");
  expect((await w.discord.press(MEMBER, crate, "Pry it open")).text).toContain("/link");
  const { message } = await w.discord.press(ann, crate, "Follow the footprints");
  expect([message.ephemeral, message.buttons.length]).toEqual([true, 3]);
  await Promise.all(Array.from({ length: 10 }, () => w.discord.press(ann, message, "Build him a fire")));
  expect((await w.discord.press(ann, crate, "Pry it open")).text).toContain(
    "You have made that choice already",
  );
  expect(await owed(ann)).toEqual(["scrap 40", "can.tuna 3"]);
  expect(w.sent("say Ann has saved")).toHaveLength(1);

  expect(await w.run(ADMIN, "event start")).toContain("is still running");
  await w.run(ADMIN, "event stop");
  expect((await w.discord.press(ann, crate, "Pry it open")).text).toContain("This event is over");
  expect(await w.run(ADMIN, "event list")).toContain("CRATE` has been seen in this wipe");
});

test("the schedule draws a featured event with its dialogue and picture, and an option costs items", async () => {
  const year = Math.ceil((w.clock.now().getUTCFullYear() + 1) / 4) * 4;
  w.clock.set(new Date(Date.UTC(year, 1, 29) - HOUR));
  await w.connected();
  await w.server.game.info();
  w.clock.advance(HOUR);
  const keeper = await opening("The lighthouse keeper");
  expect([keeper.text.match(/^> /gm)?.length, keeper.files.length]).toEqual([2, 1]);
  const bo = await w.player("Bo");
  expect((await w.discord.press(bo, keeper, "Fill the can")).text).toContain("Nothing was taken");
  await w.run(ADMIN, "give", { player: "Bo", item: "lowgradefuel", amount: 60, locker: true });
  await w.discord.press(bo, keeper, "Fill the can");
  expect(await owed(bo)).toEqual(["lowgradefuel 10", "supply.signal 1"]);
  w.clock.advance(DAY);
  await w.connected();
});

test("a new wipe makes every event new again", async () => {
  w.game.saveCreatedAt = w.clock.now();
  expect(await w.run(ADMIN, "event list")).toMatch(
    /KEEPER` waits for day 2 of the wipe\n.*CRATE` can be drawn/,
  );
});

test("an add-on's event for one server and role comes first, and runs commands with a name as one argument", async () => {
  const pages = {
    INITIAL: { options: { JOIN: {} } },
    JOIN: { end: true, group: "club", commands: ["echo {playerId} {player}"] },
  };
  const keys = [
    "title",
    "pages.INITIAL.description",
    "pages.INITIAL.options.JOIN.title",
    "pages.JOIN.description",
  ];
  const en = Object.fromEntries(
    keys.map((key, index) => [`CLUB_EVENT_DOOR.${key}`, ["Club", "Knock.", "Join", "In."][index] ?? ""]),
  );
  const remove = w.services.eventLibrary.addPack({
    name: "Club",
    events: { door: { servers: ["main"], allowed: { roles: [VIP] }, pages } },
    texts: { en },
  });
  await w.run(ADMIN, "event reload");
  remove();
  await createGroup(w.server.game, "club");
  expect(await w.run(ADMIN, "event list")).toContain("DOOR` needs a linked player online who has its role");
  const [vip, plain] = [await w.player('Vi" quit', [VIP]), await w.player("Plain")];
  expect(await w.run(ADMIN, "event start")).toContain("CLUB_EVENT_DOOR");
  const door = await opening("Club");
  expect((await w.discord.press(plain, door, "Join")).text).toContain("a role that you do not have");
  expect((await w.discord.press(vip, door, "Join")).text).toBe("Club\nIn.");
  expect(w.sent('echo "')).toEqual([`echo "${vip.steamId}" "Vi' quit"`]);
  expect((await holdingsOf(w.server.game, { user: vip.steamId })).memberships).toContain("club");
});

test("a page that has paid costs nothing to come back to", async () => {
  const pages = {
    INITIAL: { options: { BUY: { costs: ["scrap 10"] }, LEAVE: {} } },
    BUY: { items: ["cloth 5"], options: { BACK: { next: "INITIAL" } } },
    LEAVE: { end: true },
  };
  const keys = Object.entries(pages).flatMap(([name, page]) => [
    `pages.${name}.description`,
    ...Object.keys("options" in page ? page.options : {}).map((key) => `pages.${name}.options.${key}.title`),
  ]);
  const en = Object.fromEntries(["title", ...keys].map((key) => [`SHOP_EVENT_STALL.${key}`, key]));
  const remove = w.services.eventLibrary.addPack({
    name: "Shop",
    events: { stall: { pages } },
    texts: { en },
  });
  await w.run(ADMIN, "event reload");
  remove();
  await w.run(ADMIN, "event stop");
  await w.run(ADMIN, "event start", { event: "SHOP_EVENT_STALL" });
  const buyer = await w.player("Buyer");
  await w.run(ADMIN, "give", { player: "Buyer", item: "scrap", amount: 30, locker: true });
  const stall = await opening("title");
  for (const _visit of [1, 2]) {
    const { message } = await w.discord.press(buyer, stall, "pages.INITIAL.options.BUY.title");
    await w.discord.press(buyer, message, "pages.BUY.options.BACK.title");
  }
  expect(await owed(buyer)).toEqual(["scrap 20", "cloth 5"]);
});

test("loading names dead ends, missing text and missing pictures, and keeps the sound events", async () => {
  const lines = [
    'kind = "featured"',
    'dialogue = ["HI"]',
    "[pages.INITIAL.options]",
    "STUCK = {}",
    "LOOP = {}",
    "GONE = {}",
  ];
  const more = ["[pages.STUCK]", 'items = ["rifle 1"]', "[pages.LOOP.options]", "LOOP = {}"];
  writeIn(w.folder, "events/bad/cave.toml", [...lines, ...more].join("\r\n"));
  writeIn(w.folder, "events/bad/lang/en.json", '{"BAD_EVENT_CAVE.title": "Cave"');
  rmSync(join(w.folder, "events/island/lang/de.json"));
  const { message } = await w.discord.command(ADMIN, "event reload");
  const report = message.text + String(message.files[0]?.data ?? "");
  for (const fault of [
    ...["Loaded 2 events", "en.json", "page STUCK is a dead end", "no end can be reached from page LOOP"],
    ...["leads to page GONE, which is not there", "the text BAD_EVENT_CAVE.dialogue.HI is missing"],
    ...["pictures/bad_event_cave.png, is missing", '"rifle" is not in the item list'],
  ])
    expect(report).toContain(fault);
});
