import { beforeAll, describe, expect, test } from "vitest";
import { report } from "../../src/practice/modules/players.ts";
import { ADMIN, CHANNELS, MEMBER, MODERATOR, OWNER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { bansOn, CLERK, type Community, caseIn, community, newId } from "./support.ts";

const scope = thisSuite();
let world: Community;
let player: string;
beforeAll(async () => {
  world = await community({}, scope);
  player = (await world.enter("Suspect")).id;
});

const why = { reason: "testing" };
const file = { name: "bans.cfg", data: `banid ${newId()} "a" "b" ${Math.floor(Date.now() / 1000) + 3600}` };

// In an order in which each can succeed.
describe.each([
  ["warn", why, "Warning"],
  ["note", why, "Note"],
  ["mute", { ...why, duration: "1h" }, "confirmed"],
  ["unmute", {}, "confirmed"],
  ["kick", why, "confirmed"],
  ["ban", { ...why, duration: "1h" }, "confirmed"],
  ["unban", {}, "confirmed"],
  ["cases list", {}, "7 cases"],
  ["whitelist add", {}, "is on the whitelist"],
  ["whitelist remove", {}, "is off the whitelist"],
])("/%s", (path, given, done) => {
  test("is refused to a member, and to a moderator of another server", async () => {
    expect(await world.run(MEMBER, path, { player, ...given })).toContain("You need the permission");
    expect(await world.run(MODERATOR, path, { player, ...given, server: "second" })).toMatch(
      /need the permission \S+ on second/,
    );
  });

  test("works for a moderator on their own server alone", async () => {
    const text = await world.run(MODERATOR, path, { player, ...given });
    expect(text).toContain(done);
    expect(text).not.toContain("second");
  });
});

test.each([
  ["bans list", "in force"],
  ["bans export", "in force"],
  ["reports list", "open report"],
  ["whitelist list", "whitelist entr"],
])("/%s keeps to the caller's servers", async (path, done) => {
  expect(await world.run(MEMBER, path)).toContain("You need the permission");
  expect(await world.run(MODERATOR, path, { server: "second" })).toContain("on second");
  expect(await world.run(MODERATOR, path)).toContain(done);
});

test.each(["whois", "player chat", "player export", "player erase", "player unlink"])(
  "/%s is refused to a member, who gets no suggestions",
  async (path) => {
    expect(await world.run(MEMBER, path, { player })).toContain("You need the permission");
    expect(await world.discord.complete(MEMBER, path, { player: "Sus" })).toEqual([]);
    if (!/whois|chat/.test(path))
      expect(await world.run(MODERATOR, path, { player })).toContain("You need the permission");
  },
);

test("what reaches beyond one server is refused to staff of one server", async () => {
  for (const path of ["player export", "player erase", "player unlink"])
    expect(await world.run(CLERK, path, { player })).toContain("on all servers");
  expect(await world.run(CLERK, "bans import", { file, server: "second" })).toContain("on second");
  expect(await world.run(CLERK, "bans import", { file })).toContain("will hold on main.");
});

test("each refusal and each action is in the audit log", async () => {
  const text = await world.run(ADMIN, "audit", { action: "moderation.kick" });
  expect(text.match(/⛔/g)).toHaveLength(2);
  expect(text).toMatch(/✅.*moderator.*on main/);
});

test("a case of another server cannot be seen, and one of all servers cannot be amended", async () => {
  const elsewhere = caseIn(await world.run(ADMIN, "note", { player, reason: "private", server: "second" }));
  const everywhere = caseIn(await world.run(ADMIN, "note", { player, reason: "shared" }));
  expect(await world.run(MODERATOR, "cases show", { id: elsewhere })).toContain("There is no case");
  expect(await world.run(MODERATOR, "cases amend", { id: elsewhere, ...why })).toContain("There is no case");
  expect(await world.run(MODERATOR, "whois", { player })).not.toContain("private");
  expect(await world.run(MODERATOR, "cases show", { id: everywhere })).toContain("shared");
  expect(await world.run(MODERATOR, "cases amend", { id: everywhere, ...why })).toContain("on all servers");
  for (const path of ["cases show", "cases amend"])
    expect(await world.run(MEMBER, path, { id: everywhere })).toContain("You need");
});

test("the longest duration holds for bans, mutes and amendments", async () => {
  const other = newId();
  for (const [path, given] of [
    ["ban", {}],
    ["ban", { duration: "8d" }],
    ["mute", { duration: "permanent" }],
  ] as const)
    expect(await world.run(MODERATOR, path, { player: other, ...why, ...given })).toContain("for up to 7d");
  const id = caseIn(await world.run(MODERATOR, "ban", { player: other, ...why, duration: "7d" }));
  expect(await world.run(MODERATOR, "cases amend", { id, duration: "30d" })).toContain("for up to 7d");
});

test("staff cannot act on higher staff, nor lift their own ban", async () => {
  const [admin, owner, moderator] = [newId(), newId(), newId()];
  // Discord is asked for the roles, so those on record do not matter.
  await Promise.all([
    world.link({ ...ADMIN, roles: [] }, admin),
    world.link(OWNER, owner),
    world.link(MODERATOR, moderator),
  ]);
  const ban = { ...why, duration: "1h" };
  expect(await world.run(MODERATOR, "ban", { player: admin, ...ban })).toContain("higher staff");
  const list = { name: "bans.csv", data: `${admin}\n${newId()}` };
  expect(await world.run(CLERK, "bans import", { file: list })).toMatch(/1 ban, .*1 staff/s);
  expect(await world.run(ADMIN, "warn", { player: owner, ...why })).toContain("higher staff");
  expect(await world.run(ADMIN, "ban", { player: moderator, ...ban })).toContain("confirmed");
  expect(await world.run(MODERATOR, "unban", { player: moderator })).toContain("for yourself");
  expect(bansOn(world.main.game).has(admin)).toBe(false);
});

test.each([
  ["bans import", { file }, "Imported 1 ban"],
  ["player erase", { player: newId() }, "is erased"],
])("only whoever asked, while they still have the role, can confirm /%s", async (path, given, done) => {
  const { discord } = world;
  expect(await world.run(MODERATOR, path, given)).toContain("You need the permission");
  const { message } = await discord.command(ADMIN, path, given);
  expect((await discord.press(OWNER, message, "Confirm")).text).toContain("Only the person");
  expect((await discord.press({ ...ADMIN, roles: [] }, message, "Confirm")).text).toContain(
    "You need the permission",
  );
  expect((await discord.press(ADMIN, message, "Confirm")).text).toContain(done);
});

test("a report's buttons and forms check whoever uses them, when they do", async () => {
  const { discord, second } = world;
  const target = { id: newId(), name: "Flyer" };
  report(second.game, await world.enter("Witness", second.game), target, "flying", "");
  const card = await eventually(
    () => discord.messagesIn(CHANNELS.staffLog).find(({ text }) => text.includes("Flyer")) ?? expect.fail(),
  );
  const demoted = { ...ADMIN, roles: [] };
  for (const label of ["Claim", "Dismiss", "Warn", "Mute", "Kick", "Ban"]) {
    for (const member of [MEMBER, demoted])
      expect((await discord.press(member, card, label)).text).toContain("You need the permission");
    expect((await discord.press(MODERATOR, card, label)).text).toContain("on second");
  }
  expect(await world.run(MODERATOR, "reports show", { id: 1 })).toContain("on second");
  const { modal } = await discord.press(ADMIN, card, "Ban");
  expect((await discord.submit(demoted, modal, why, card)).text).toContain("You need the permission");
  expect((await discord.submit(MODERATOR, modal, why, card)).text).toContain("on second");
  await world.link(ADMIN, target.id);
  for (const label of ["Claim", "Dismiss", "Warn"])
    expect((await discord.press(ADMIN, card, label)).text).toContain("is about you");
  expect(card.text).toContain("Open.");
});
