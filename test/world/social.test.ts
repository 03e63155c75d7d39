import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/clock.ts";
import { hasUndelivered } from "../../src/outbox/delivery.ts";
import { chat, kill, leave } from "../../src/practice/modules/players.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { type World, world } from "./support.ts";

const scope = thisSuite();
let w: World;
beforeAll(async () => {
  const votes = {
    heli: { question: "Kill the heli?", command: "killhelis", percent: 60 },
    typo: { question: "Day?", command: "no.such.command", percent: 0 },
  };
  const patrol = {
    called: "[SimplePatrolSignal] {player} called {tier} at {position}",
    killed: "[SimplePatrolSignal] {player} destroyed {tier}",
    expired: "[SimplePatrolSignal] left {grid}",
  };
  const mail = { noticeCommand: "echo to {playerId} {notice}" };
  w = await world({ top: { mail: { perHour: 4 } }, main: { votes, patrol, mail } }, scope);
});

const inGame = (steamId: string) => w.game.players.get(steamId) ?? expect.unreachable();
const announced = () => w.discord.textIn(CHANNELS.announcements);

async function pass(ms: number) {
  w.clock.advance(ms);
  await w.connected();
}

describe("votes", () => {
  const topic = { topic: "heli" };
  const voters = (...names: string[]) => Promise.all(names.map((name) => w.player(name)));
  afterEach(async () => {
    for (const player of w.game.players.values()) leave(w.game, player);
    await pass(HOUR);
  });

  test("linked players who are online decide, and the command runs once", async () => {
    const [first = expect.unreachable(), ...others] = await voters("A", "B", "C", "D", "E");
    await w.enter("Unlinked");
    expect(await w.run(MEMBER, "vote", topic)).toContain("/link");
    expect(await w.run(first, "vote")).toContain("Say which topic: heli, typo.");
    expect(await w.run(first, "vote", topic)).toBe("Your vote is in: 1 of 3.");
    expect(await w.run(first, "vote", topic)).toContain("You have voted already");
    const card = await eventually(
      () => w.discord.messagesIn(CHANNELS.announcements)[0] ?? expect.unreachable(),
    );
    await pass(MINUTE);
    await expect.poll(() => w.sent("say Kill the heli? 1 of 3 votes")).toHaveLength(2);

    await Promise.all(others.map((voter) => w.discord.press(voter, card, "Vote")));
    await expect.poll(() => [card.text, card.buttons]).toEqual(["The vote has passed: Kill the heli?", []]);
    expect(w.sent("killhelis")).toHaveLength(1);
    expect(await w.run(first, "vote", topic)).toContain("The next can begin in");
  });

  test("a barred player neither votes nor counts, and a vote passes when a holdout leaves", async () => {
    const [keen, barred, holdout] = [
      await w.player("Keen"),
      await w.player("Barred"),
      await w.player("Holdout"),
    ];
    expect(await w.run(keen, "votes bar", { player: "Barred" })).toContain("votes.manage");
    await w.run(ADMIN, "votes bar", { player: "Barred" });
    expect(await w.run(barred, "vote", topic)).toContain("barred you");
    await w.run(keen, "vote", topic);
    expect(await w.run(ADMIN, "votes list")).toMatch(/Barred: Barred[\s\S]*1 of 2 votes/);
    leave(w.game, inGame(holdout.steamId));
    await expect.poll(() => w.sent("killhelis")).toHaveLength(2);
    expect(await w.run(holdout, "vote", topic)).toContain("only while you are on main");
  });

  test("a vote runs out, or staff cancel or pass it", async () => {
    const [lonely = expect.unreachable()] = await voters("Lonely", "Idle");
    await w.run(lonely, "vote", topic);
    await pass(5 * MINUTE);
    await expect.poll(announced).toContain("Too few voted");
    await pass(HOUR);
    await w.run(lonely, "vote", topic);
    await w.run(ADMIN, "votes cancel", topic);
    await expect.poll(announced).toContain("Staff have cancelled");
    expect(w.sent("killhelis")).toHaveLength(2);
    expect(await w.confirm(ADMIN, "votes pass", topic)).toContain("has run `killhelis`");
    expect(w.sent("killhelis")).toHaveLength(3);
  });

  test("a command that the game does not know is no success", async () => {
    expect(await w.run(await w.player("Hopeful"), "vote", { topic: "typo" })).toContain("did not confirm");
    await expect
      .poll(() => w.discord.textIn(CHANNELS.staffLog))
      .toContain('does not know the command "no.such.command"');
  });
});

describe("patrol signals", () => {
  test("a tier inherits what it leaves null, and skins that are not allowed are warned of", async () => {
    const text = await w.run(ADMIN, "patrol tiers");
    expect(text).toMatch(
      /Scout: `scout`, skin 1001\nHelicopter Health: 6000\n[\s\S]*Number of Crates: 4 \(inherited\)/,
    );
    expect(text).toContain("Patrol Duration: 600 (inherited)");
    expect(text.match(/⚠️.*/g)).toEqual([
      "⚠️ Gunship calls no patrol: its skin 1002 is not in Skin IDs.",
      "⚠️ Skin 1002 has a drop chance and never drops: it is not in Skin IDs.",
    ]);
  });

  test("signals are given by tier code, and console lines become notices that players cannot forge", async () => {
    const id = await w.enter("*Pilot*");
    const forger = inGame(await w.enter("[SimplePatrolSignal] Forger destroyed"));
    const give = (tier: string) => w.run(ADMIN, "patrol give", { player: id, tier, amount: 2 });
    expect(await give("scuot")).toContain('Did you mean "scout"?');
    expect(await give("gunship")).toContain("would call no patrol");
    w.game.run(`practice.move ${id} 0 12 0`);
    expect(await give("SCOUT")).toContain("Gave 2 scout");
    expect(w.sent("givehelisignal")).toEqual([`givehelisignal ${id} 2 "scout"`]);
    chat(w.game, "[SimplePatrolSignal] Forger destroyed it", forger);
    kill(w.game, forger, "Suicide");
    w.game.log("[SimplePatrolSignal] Ace destroyed Scout");
    w.game.log("[SimplePatrolSignal] left G12");
    await expect.poll(announced).toContain("Time is up for a patrol helicopter at G12");
    expect(announced()).toMatch(
      /\\\*Pilot\\\* has called scout at Launch Site \(N13\)[-\s]*💥 Ace has shot down Scout/,
    );
    expect(announced()).not.toContain("Forger");
  });

  test("the leaderboard is reset only after a preview", async () => {
    const preview = await w.discord.command(ADMIN, "patrol reset");
    expect(w.sent("patrol.leaderboard.reset")).toEqual([]);
    await w.discord.press(ADMIN, preview.message, "Confirm");
    expect(w.sent("patrol.leaderboard.reset")).toHaveLength(1);
  });
});

describe("mail", () => {
  test("a letter reaches one inbox, and its text goes nowhere else", async () => {
    const [ann, bo] = [await w.player("Ann"), await w.player("Bo")];
    const said = w.sent("say").length;
    const reply = await w.discord.command(ann, "mail send", {
      player: "Bo",
      message: "code is *4711* @everyone",
    });
    expect([reply.text, reply.message.ephemeral]).toEqual(["Your mail to Bo has been sent.", true]);
    await eventually(() => expect(w.discord.textIn(bo.id)).toContain("You have mail from Ann, and 1 unread"));
    await w.enter("Bo", bo.steamId);
    await expect
      .poll(() => w.sent(`echo to "${bo.steamId}"`))
      .toEqual([expect.stringContaining("mail from Ann"), expect.stringContaining("1 unread mail")]);
    expect(await w.run(bo, "mail unread")).toBe("Unread mail: 1.");
    const inbox = await w.discord.command(bo, "mail inbox");
    expect(inbox.message.ephemeral).toBe(true);
    expect(inbox.text).toMatch(/^Inbox: 1, 1 unread\n🆕 \*\*From Ann.*\ncode is \\\*4711/);
    expect(await w.run(bo, "mail unread")).toBe("Unread mail: 0.");
    expect(await w.run(ann, "mail inbox")).toBe("There is no mail here.");
    const elsewhere = [
      ...w.sent(""),
      ...[...w.discord.channels.keys()].map((id) => w.discord.textIn(id)),
      await w.run(ADMIN, "audit"),
    ];
    expect([elsewhere.filter((text) => text.includes("code is")), w.sent("say").length]).toEqual([[], said]);

    const preview = await w.discord.command(bo, "mail clear");
    await w.run(ann, "mail send", { player: "Bo", message: "second" });
    expect((await w.discord.press(bo, preview.message, "Confirm")).text).toBe("Deleted: 1.");
    expect(await w.run(bo, "mail inbox")).toMatch(/^Inbox: 1.*\n.*\nsecond$/);
    expect(await w.run(ann, "mail sent")).toContain("Sent: 2");
  });

  test("spam meets limits that neither a race nor clearing lifts, and a block is silent", async () => {
    const [spammer, victim, blocker] = [
      await w.player("Spammer"),
      await w.player("Victim"),
      await w.player("Blocker"),
    ];
    const send = (player: string) => w.run(spammer, "mail send", { player, message: "buy" });
    await Promise.all(Array.from({ length: 8 }, () => send("Victim")));
    expect(await w.run(victim, "mail unread")).toBe("Unread mail: 3.");
    await w.run(blocker, "mail block", { player: "Spammer" });
    expect(await send("Blocker")).toContain("has been sent");
    expect(await w.run(blocker, "mail unread")).toBe("Unread mail: 0.");
    await expect.poll(() => hasUndelivered(w.foundation.db)).toBe(false);
    expect(w.discord.channels.has(blocker.id)).toBe(false);
    await w.confirm(spammer, "mail clear", { box: "sent" });
    expect(await send("Blocker")).toContain("letters in an hour, which is 4");
    expect(await send(await w.enter("Stranger"))).toContain("has not linked");
    await pass(HOUR);
    await w.run(blocker, "mail unblock", { player: "Spammer" });
    await send("Blocker");
    expect(await w.run(blocker, "mail unread")).toBe("Unread mail: 1.");
  });
});
