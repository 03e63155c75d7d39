import { GatewayIntentBits } from "discord.js";
import { beforeAll, describe, expect, test } from "vitest";
import { CONSOLE } from "../../src/core/actor.ts";
import { MINUTE } from "../../src/core/clock.ts";
import type { PracticeGame } from "../../src/practice/game.ts";
import { chat, join, report } from "../../src/practice/modules/players.ts";
import {
  ADMIN,
  CHANNELS,
  GUILD,
  MEMBER,
  type Member,
  MODERATOR,
  memberJson,
  snowflake,
  userJson,
} from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { bansOn, type Community, community, newId, VIP } from "./support.ts";

const KEY = "key-of-the-main-server";
const scope = thisSuite();
let world: Community;
beforeAll(async () => {
  const main = {
    moderation: { reportsKey: KEY },
    chat: { fromDiscord: true },
    roleGroups: { vip: { roles: [VIP] } },
  };
  const top = { moderation: { keywords: ["hacker"] } };
  world = await community(
    { top, main, second: { whitelist: { enabled: true } }, switches: { "practice.framework": "carbon" } },
    scope,
  );
  world.main.game.run("c.group add vip");
});

function newMember(...roles: string[]) {
  const member = { id: snowflake(), name: "someone", roles };
  world.members.set(member.id, member);
  return member;
}

const codeFor = async (member: Member) => /\*\*(.+?)\*\*/.exec(await world.run(member, "link"))?.[1] ?? "";

describe("reports", () => {
  const cardsAbout = (id: string) =>
    world.discord
      .messagesIn(CHANNELS.staffLog)
      .filter(({ text }) => /^Report/.test(text) && text.includes(`[${id}]`));
  const post = (userid: string, data: object | string, key = KEY, server = "main") =>
    fetch(`${world.url}/v1/reports/${server}`, {
      method: "POST",
      body: new URLSearchParams({
        userid,
        key,
        data: typeof data === "string" ? data : JSON.stringify(data),
      }),
    });

  test("from RCON, HTTP and Discord gather on one card, with no doubles, and end in a case", async () => {
    const { discord, main } = world;
    const [witness, target] = [await world.enter("Witness"), await world.enter("Flyer")];
    await world.run(ADMIN, "note", { player: target.id, reason: "watch them" });
    report(main.game, witness, { ...target, name: "forged" }, "[cheat] flying", "at dome");
    const sent = {
      Subject: "[cheat] flying",
      Message: "at dome",
      Type: 2,
      TargetId: target.id,
      TargetName: "forged",
    };
    expect((await post(witness.id, sent)).status).toBe(200);
    expect(await world.run(MEMBER, "report", { player: "Flyer", reason: "me too" })).toContain(
      "Staff have your report",
    );
    await eventually(() =>
      expect(cardsAbout(target.id)[0]?.text).toMatch(
        /\*\*Flyer\*\*.*2 times by 2 people.*watch them(.*the target was .*[A-Z]\d+){2}/s,
      ),
    );
    const [card = expect.unreachable(), ...others] = cardsAbout(target.id);
    expect(others).toEqual([]);

    await discord.press(MODERATOR, card, "Claim");
    await eventually(() => expect(card.text).toContain("Claimed by moderator"));
    for (const label of ["Dismiss", "Ban"])
      expect((await discord.press(ADMIN, card, label)).text).toContain("moderator has claimed");
    await discord.press(ADMIN, card, "Take over");
    const { modal } = await discord.press(ADMIN, card, "Ban");
    expect((await discord.submit(ADMIN, modal, { reason: "flying", duration: "soon" }, card)).text).toContain(
      "must be",
    );
    expect((await discord.submit(ADMIN, modal, { reason: "flying", duration: "3d" }, card)).text).toContain(
      "confirmed",
    );
    expect(bansOn(main.game).get(target.id)?.reason).toBe("flying");
    await eventually(() =>
      expect([card.text, card.buttons]).toEqual([expect.stringContaining("Closed by admin"), []]),
    );
    await eventually(() => expect(discord.textIn(MEMBER.id)).toContain("Staff have acted on your report"));
    expect((await discord.submit(ADMIN, modal, { reason: "again" }, card)).text).toContain("closed already");
  });

  test("feedback can be dismissed", async () => {
    await post(newId(), { Subject: "stuck", Message: "fell\0 through", Type: 1, TargetId: null });
    const { message, text } = await world.discord.command(ADMIN, "reports show", { id: 2 });
    expect([text, message.buttons]).toEqual([
      expect.stringMatching(/Feedback 2.*bug: .*stuck: fell/s),
      ["Claim", "Dismiss"],
    ]);
    await world.discord.press(MODERATOR, message, "Dismiss");
    expect(await world.run(ADMIN, "reports list")).toContain("0 open reports");
  });

  test("the endpoint refuses a wrong key, bad data and a flood", async () => {
    const id = newId();
    const answers = [
      await post(id, {}, "wrong"),
      await post(id, {}, KEY, "second"),
      await post(id, "{"),
      await post("7", {}),
    ];
    expect(answers.map(({ status }) => status)).toEqual([401, 401, 400, 400]);
    const TargetId = newId();
    const flood = await Promise.all(
      Array.from({ length: 12 }, (_, n) => post(id, { Subject: `${n}`, TargetId })),
    );
    expect(flood.filter(({ ok }) => ok)).toHaveLength(10);
    expect(await world.run(ADMIN, "reports list")).toContain("1 open report");
  });
});

describe("chat", () => {
  test("global chat is relayed in batches and pings nobody, and keywords reach staff", async () => {
    const { discord, main } = world;
    const player = await world.enter("@everyone");
    chat(main.game, "a HACKER at our base", player, 1);
    chat(main.game, "clan plans", player, 5);
    for (let line = 1; line <= 40; line += 1) chat(main.game, `**line** ${line}`, player);
    await eventually(() =>
      expect(discord.textIn(CHANNELS.chat)).toContain("\\[main\\] **@everyone**: \\*\\*line\\*\\* 40"),
    );
    const messages = discord.messagesIn(CHANNELS.chat);
    expect(messages.length).toBeLessThan(5);
    expect(discord.textIn(CHANNELS.chat).match(/line/g)).toHaveLength(40);
    expect(discord.textIn(CHANNELS.chat)).not.toMatch(/HACKER|plans/);
    for (const { body } of messages) expect(body.allowed_mentions).toMatchObject({ parse: [] });
    await eventually(() =>
      expect(discord.textIn(CHANNELS.staffLog)).toContain('"hacker" on main, team chat'),
    );
  });

  test("what was said while Garrison was away is stored once and not relayed, and a code goes to who typed it first", async () => {
    const { discord, main, services } = world;
    const [player, erased, member] = [
      await world.enter("Chatty"),
      await world.enter("Forgotten"),
      newMember(),
    ];
    const stored = async ({ id }: { id: string }) =>
      (await services.profiles.chat(CONSOLE, id, 1)).page.items.map(({ text }) => text).reverse();
    for (const from of [erased, player, player]) chat(main.game, "twice", from);
    await eventually(async () => expect(await stored(player)).toHaveLength(2));
    await discord.confirmed(ADMIN, "player erase", { player: erased.id });
    const code = await codeFor(member);
    await world.whileAway("main", () => {
      for (const text of ["unheard", code, "unheard"]) chat(main.game, text, player);
      chat(main.game, code, erased);
    });
    await eventually(async () =>
      expect(await stored(player)).toEqual(["twice", "twice", "unheard", "unheard"]),
    );
    chat(main.game, "back again", player);
    await eventually(() => expect(discord.textIn(CHANNELS.chat)).toContain("back again"));
    expect(discord.textIn(CHANNELS.chat)).not.toContain("unheard");
    expect(await stored(erased)).toEqual([]);
    await eventually(async () => expect(await services.links.steamIdOf(member.id)).toBe(player.id));
  });

  test("Discord is heard only where the owner asked, and not from bots or the muted", async () => {
    const { discord, main, second } = world;
    const muted = newMember();
    const player = newId();
    await world.link(muted, player);
    await world.run(ADMIN, "mute", { player, reason: "x" });
    const write = (member: Member, content: string, bot = false) =>
      discord.emit("MESSAGE_CREATE", {
        ...{ id: snowflake(), type: 0, guild_id: GUILD, channel_id: CHANNELS.chat, content, mentions: [] },
        ...{ author: { ...userJson(member), bot }, member: memberJson(member) },
      });
    write(muted, "let me speak");
    write(newMember(), "beep", true);
    write(MEMBER, "<size=99>hi\nquit");
    const said = ({ commands }: typeof main) => commands().filter((line) => line.startsWith("say"));
    await eventually(() =>
      expect(said(main)).toEqual(["say [Discord] member: <\u200Bsize=99\u200B>hi quit"]),
    );
    expect(said(second)).toEqual([]);
    expect((discord.logins[0] ?? 0) & GatewayIntentBits.MessageContent).not.toBe(0);
    expect((discord.logins[0] ?? 0) & GatewayIntentBits.GuildMembers).toBe(0);
  });
});

describe("linking", () => {
  const inVip = (game: PracticeGame, id: string) => game.run("c.show group vip")?.includes(id);

  test("a code links once and is never relayed, and groups then follow roles", async () => {
    const { discord, main, services, clock } = world;
    const member = newMember(VIP);
    const [player, thief] = [await world.enter("Linker"), await world.enter("Thief")];
    const code = await codeFor(member);
    chat(main.game, code.toLowerCase(), player);
    await eventually(() => expect(discord.textIn(member.id)).toContain("now linked to Linker"));
    chat(main.game, code, thief);
    chat(main.game, `did ${code} work`, thief);
    await eventually(() => expect(discord.textIn(CHANNELS.chat)).toContain("did \\[code\\] work"));
    expect(await services.links.steamIdOf(member.id)).toBe(player.id);
    expect(
      (
        discord.textIn(CHANNELS.chat) + (await world.run(ADMIN, "player chat", { player: player.id }))
      ).toUpperCase(),
    ).not.toContain(code);
    await eventually(() => expect(inVip(main.game, player.id)).toBe(true));

    member.roles = [];
    clock.advance(11 * MINUTE);
    await eventually(() => expect(inVip(main.game, player.id)).toBe(false));
    member.roles = [VIP];
    join(main.game, player.id, "Linker");
    await eventually(() => expect(inVip(main.game, player.id)).toBe(true));
    await world.run(member, "unlink");
    await eventually(() => expect(inVip(main.game, player.id)).toBe(false));
  });

  test("a code runs out", async () => {
    const [late, prompt] = [newMember(), newMember()];
    const [one, other] = [await world.enter("Late"), await world.enter("Prompt")];
    const stale = await codeFor(late);
    world.clock.advance(11 * MINUTE);
    chat(world.main.game, stale, one);
    chat(world.main.game, await codeFor(prompt), other);
    await eventually(() => expect(world.discord.textIn(prompt.id)).toContain("now linked"));
    expect(await world.services.links.steamIdOf(late.id)).toBeUndefined();
    expect(await world.run(ADMIN, "player unlink", { player: other.id })).toContain("no longer linked");
  });

  test("the whitelist admits by id and by role, and kicks the rest", async () => {
    const { game } = world.second;
    const [listed, byRole, stranger] = [newId(), newId(), newId()];
    const member = newMember(VIP);
    await world.link({ ...member, roles: [] }, byRole);
    await world.run(ADMIN, "whitelist add", { player: listed, server: "second" });
    await world.run(ADMIN, "whitelist add", { role: VIP, server: "second" });
    for (const id of [listed, byRole, stranger]) join(game, id, "Guest");
    await eventually(async () => expect((await world.services.links.of(byRole))?.roles).toContain(VIP));
    await eventually(() => expect([...game.players.keys()]).toEqual([listed, byRole]));
    await world.run(ADMIN, "whitelist remove", { player: listed, server: "second" });
    expect([...game.players.keys()]).toEqual([byRole]);
    world.members.delete(member.id);
    await world.afterPolls(() => expect(game.players.size).toBe(0));
  });
});
