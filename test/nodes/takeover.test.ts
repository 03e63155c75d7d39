import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, type TestContext, test } from "vitest";
import { ADMIN, CHANNELS, TOKEN } from "../support/discord/guild.ts";
import type { StandInDiscord } from "../support/discord/stand-in.ts";
import { eventually } from "../support/eventually.ts";
import { installGarrison } from "../support/garrison.ts";
import { gameProcess } from "../support/practice.ts";
import { batch, event, post } from "../telemetry/support.ts";
import { cableToDatabase, startNode } from "./support.ts";

const NEWS = "Double loot tonight";
const POSTING = `POST /channels/${CHANNELS.announcements}/messages`;

/** Two nodes and a game that restarts by itself, of which nothing is started but the game. */
async function cluster({ onTestFinished }: TestContext) {
  const scope = (cleanUp: () => unknown) => onTestFinished(async () => void (await cleanUp()));
  const game = await gameProcess({}, scope);
  await writeFile(join(game.directory, "start.sh"), `#!/bin/sh\nwhile true; do ${game.launchLine}; done\n`);
  await game.startByHand();
  const config = { servers: { main: game.hostless }, telemetry: { applicants: { mod: {} } } };
  const installation = await installGarrison(config, scope);
  const { discord } = installation;
  const times = (pattern: RegExp) => game.commands().filter((line) => pattern.test(line)).length;

  /** Discord posts the announcement, and the leader is not told: as far as it knows, it is still sending. */
  async function beginAnnouncement() {
    const answer = withholdAnswer(discord);
    const given = { message: NEWS, when: "in 1s", channel: CHANNELS.announcements, server: "main" };
    await discord.command(ADMIN, "announce create", given);
    await eventually(() =>
      expect([discord.textIn(CHANNELS.announcements), times(/Double/)]).toEqual([NEWS, 1]),
    );
    return answer;
  }

  async function expectEachOnce() {
    await eventually(() => expect(discord.textIn(CHANNELS.staffLog)).toContain("Restart of main: done"));
    // A channel's messages go in order, so this one arrives after whatever became of the first.
    await discord.command(ADMIN, "announce create", {
      message: "Next",
      when: "in 1s",
      channel: CHANNELS.announcements,
    });
    await eventually(() => expect(discord.textIn(CHANNELS.announcements)).toContain("Next"));
    const posts = discord.messagesIn(CHANNELS.announcements).map(({ text }) => text);
    expect(posts.filter((text) => text === NEWS)).toHaveLength(1);
    expect({
      boots: game.boots(),
      saves: times(/^server.save/),
      quits: times(/^quit/),
      said: times(/Double/),
    }).toEqual({ boots: 2, saves: 1, quits: 1, said: 1 });
    expect(discord.textIn(CHANNELS.staffLog).match(/Restart of main/g)).toHaveLength(1);
  }

  // The leader may be gone before it has answered.
  const restart = (delay = "0") =>
    void discord.confirmed(ADMIN, "restart now", { in: delay }).catch(() => undefined);
  return { installation, beginAnnouncement, restart, expectEachOnce, times };
}

function withholdAnswer(discord: StandInDiscord) {
  let answer = () => {};
  const remove = discord.route(POSTING, async ({ path, body }) => {
    remove();
    const allowed = new Promise<void>((resolve) => {
      answer = resolve;
    });
    const headers = { authorization: `Bot ${TOKEN}` };
    const posted = await fetch(discord.origin + path, {
      method: "POST",
      headers,
      body: JSON.stringify(body),
    });
    return allowed.then(() => posted.json());
  });
  return () => answer();
}

const POINTS = ["save:before", "stop:before", "stop:after"];

test.runIf(process.env.THOROUGH).concurrent.for(POINTS)(
  "the leader is killed at %s of a restart and in an announcement, and each happens once",
  { timeout: 180_000 },
  async (at, context) => {
    const { installation, beginAnnouncement, restart, expectEachOnce } = await cluster(context);
    const leader = await startNode(installation, "a", { at });
    const follower = await startNode(installation, "b");
    await leader.connected();
    await beginAnnouncement();
    restart();
    expect(await leader.ended).toMatchObject({ signal: "SIGKILL" });
    expect((await post(follower.url, batch("mod", [event("mod")]))).status).toBe(200);
    await expectEachOnce();
  },
);

test.runIf(process.env.THOROUGH).concurrent.for(POINTS)(
  "the leader freezes at %s and thaws as the other takes over, and each happens once",
  { timeout: 180_000 },
  async (at, context) => {
    const { installation, beginAnnouncement, restart, expectEachOnce } = await cluster(context);
    const leader = await startNode(installation, "a", { at, signal: "SIGSTOP" });
    const follower = await startNode(installation, "b");
    await leader.connected();
    const answer = await beginAnnouncement();
    restart();
    await follower.logs("Node b leads");
    answer();
    leader.child.kill("SIGCONT");
    await leader.logs(`Reached ${at}`);
    await leader.logs("has lost the lease");
    await expectEachOnce();
    expect([await leader.leads(), await follower.leads()]).toEqual([false, true]);

    await follower.stop();
    await leader.connected();
  },
);

if (process.env.THOROUGH)
  test("a leader that loses the database stops acting, and follows when it is back", {
    timeout: 180_000,
  }, async (context) => {
    const { installation, beginAnnouncement, restart, expectEachOnce, times } = await cluster(context);
    const cable = await cableToDatabase(installation);
    const leader = await startNode(installation, "a", { databaseUrl: cable.url });
    const follower = await startNode(installation, "b");
    await leader.connected();
    const answer = await beginAnnouncement();
    restart("5");
    await eventually(() => expect(times(/restart/i)).toBeGreaterThan(0));
    installation.scope(cable.mend);
    cable.cut();
    answer();
    await leader.logs("has lost the lease");
    await expectEachOnce();
    cable.mend();
    await eventually(async () =>
      expect((await post(leader.url, batch("mod", [event("mod")]))).status).toBe(200),
    );
    expect([await leader.leads(), await follower.leads()]).toEqual([false, true]);
  });
