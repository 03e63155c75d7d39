import { eq } from "drizzle-orm";
import { beforeAll, describe, expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/clock.ts";
import { freePort } from "../../src/core/ports.ts";
import { Backlog } from "../../src/db/backlog.ts";
import { announcements } from "../../src/db/schema/announcements.ts";
import { signal } from "../../src/db/signals.ts";
import { ANNOUNCEMENTS_SIGNAL } from "../../src/services/announcements/announcement.ts";
import { spawnCli } from "../support/cli.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { SeenMessage } from "../support/discord/message.ts";
import type { MessageBody } from "../support/discord/rules.ts";
import { ApiError } from "../support/discord/server.ts";
import {
  type Garrison,
  installGarrison,
  runGarrison,
  startGarrison,
  untilReady,
} from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { delivered, idIn, inTime, newChannel } from "./support.ts";

test("killed between sending and recording, it posts neither an announcement nor a board again", async () => {
  const installation = await installGarrison({ servers: { main: (await gameInProcess()).config } });
  const { discord } = installation;
  const channels = [newChannel(installation), newChannel(installation)];
  const doomed = spawnCli(installation, ["start"]);
  await untilReady(await doomed.url());
  // Discord takes each message, forgets its nonce, and never gets to answer.
  const mend = discord.route(`POST /channels/(${channels.join("|")})/messages`, ({ body }, channel) => {
    discord
      .messagesIn(channel)
      .push(new SeenMessage(channel).apply({ ...(body as MessageBody), nonce: undefined }, []));
    return doomed.ended;
  });
  await discord.command(ADMIN, "announce create", {
    message: "Only once",
    when: "in 1s",
    channel: channels[0] ?? "",
  });
  await discord.command(ADMIN, "board create", { kind: "info", channel: channels[1] ?? "" });
  const counts = () => channels.map((channel) => discord.messagesIn(channel).length);
  await expect.poll(counts).toEqual([1, 1]);
  await doomed.stop("SIGKILL");
  mend();

  await delivered(
    await runGarrison(installation, { clock: new TestClock(new Date(Date.now() + 3 * MINUTE)) }),
  );
  expect(counts()).toEqual([1, 1]);
});

describe("with one Garrison", () => {
  const scope = thisSuite();
  const clock = new TestClock("2027-10-30T12:00:00Z");
  let garrison: Garrison;

  beforeAll(async () => {
    const down = {
      game: "rust",
      rcon: { port: await freePort(), password: "password" },
      alerts: { down: false },
    };
    garrison = await startGarrison({ timezone: "Europe/Berlin", servers: { down } }, { clock }, scope);
  });

  async function create(when: string, message = "Hello") {
    const channel = newChannel(garrison);
    const id = idIn(await garrison.discord.command(ADMIN, "announce create", { message, when, channel }));
    const posted = () => garrison.discord.messagesIn(channel).map(({ text }) => text);
    const run = (verb: string) => garrison.discord.command(ADMIN, `announce ${verb}`, { id });
    return { id, channel, posted, run, route: `POST /channels/${channel}/messages` };
  }
  const alerts = (text: string) =>
    garrison.discord.messagesIn(CHANNELS.staffLog).filter((each) => each.text.includes(text));

  test("the hour that the clocks repeat has one run, and so has a clock that is set back", async () => {
    const { posted, run } = await create("daily 02:30", "first ;; second");
    const marker = await create("2027-10-31T01:31Z");
    clock.set("2027-10-31T00:30:00Z");
    await expect.poll(posted).toEqual(["first"]);
    clock.set("2027-10-31T00:00:00Z");
    clock.set("2027-10-31T01:31:00Z");
    await expect.poll(marker.posted).toEqual(["Hello"]);
    await delivered(garrison);
    expect(posted()).toEqual(["first"]);
    await run("pause");
  });

  test("429s, 5xx and an answer that is lost delay it, and it arrives once", async () => {
    const { discord } = garrison;
    const { channel, posted, route } = await create("in 1m");
    const mend = discord.route(route, ({ body }) => {
      mend();
      discord.messagesIn(channel).push(new SeenMessage(channel).apply(body as MessageBody, []));
      throw new ApiError(504, 0);
    });
    discord.fail(route, 502, 0, 5);
    discord.fail(route, 429, 0, 2);
    clock.advance(MINUTE);
    await expect.poll(() => discord.callsTo(route).length).toBe(9);
    await delivered(garrison);
    expect(posted()).toEqual(["Hello"]);
  });

  test("one that Discord keeps out until it is stale is skipped and reported", async () => {
    const { id, posted, route } = await create("in 1m");
    const mend = garrison.discord.fail(route, 503);
    clock.advance(MINUTE);
    await expect.poll(() => garrison.discord.callsTo(route).length).toBeGreaterThanOrEqual(4);
    clock.advance(HOUR);
    await expect.poll(() => alerts(`Announcement ${id} was skipped`)).toHaveLength(1);
    mend();
    await delivered(garrison);
    expect(posted()).toEqual([]);
  });

  test("after hours away, the missed runs are reported once and the next one is posted", async () => {
    const { id, posted, run } = await create("every 1h", "first ;; second");
    await garrison.stop();
    clock.advance(5 * HOUR + 30 * MINUTE);
    garrison = await runGarrison(garrison, { clock });
    await expect.poll(() => alerts(`Announcement ${id} was skipped`)).toHaveLength(1);
    clock.advance(30 * MINUTE);
    await expect.poll(posted).toEqual(["first"]);
    await run("pause");
  });

  test("a lost channel, an unreadable time and a server that is down stop no other announcement", async () => {
    const { discord, foundation } = garrison;
    const [lost, broken, sound] = [await create("in 1m"), await create("in 1m"), await create("in 1m")];
    await discord.command(ADMIN, "announce create", { message: "Anyone?", when: "in 1m", server: "down" });
    const mend = discord.fail(lost.route, 403, 50013);
    await foundation.db
      .update(announcements)
      .set({ when: "whenever", revision: 9 })
      .where(eq(announcements.id, Number(broken.id)));
    await signal(foundation.db, ANNOUNCEMENTS_SIGNAL);
    await expect.poll(() => alerts(`announcement ${broken.id} cannot be read`)).toHaveLength(1);
    clock.advance(MINUTE);
    await expect.poll(sound.posted).toEqual(["Hello"]);
    await expect.poll(() => alerts(`cannot post in channel ${lost.channel}`)).toHaveLength(1);
    mend();
    await lost.run("send");
    await expect.poll(lost.posted).toEqual(["Hello", "Hello"]);
    await inTime(clock, 5 * MINUTE, () => expect(alerts("was skipped in the chat of down")).toHaveLength(1));
  });

  test("a batch whose commit goes unanswered is not written twice", async () => {
    const { db, log } = garrison.foundation;
    let answers = false;
    const transaction: typeof db.transaction = async (work) => {
      const result = await db.transaction(work);
      if (!answers) throw new Error("The connection broke");
      return result;
    };
    const written: string[] = [];
    const backlog = new Backlog<string>(
      { name: "letters", gatherMs: 0, write: async (_, items) => void written.push(...items) },
      { db: Object.assign(Object.create(db), { transaction }), clock, log },
    );
    backlog.add("a");
    await expect(backlog.flush()).rejects.toThrow("The connection broke");
    answers = true;
    backlog.add("b");
    await backlog.flush();
    expect(written).toEqual(["a", "b"]);
  });
});
