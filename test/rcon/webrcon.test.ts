import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { expect, test } from "vitest";
import { HOUR, SECOND } from "../../src/core/clock.ts";
import { freePort } from "../../src/core/ports.ts";
import { join } from "../../src/practice/modules/players.ts";
import { TestClock } from "../support/clock.ts";
import { connectedServer } from "../support/connect.ts";
import { eventually } from "../support/eventually.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisTest } from "../support/scope.ts";

test("replies are whole and never crossed, among other commands and broadcasts", async () => {
  const { game, config } = await gameInProcess({ "practice.history": false });
  const { rcon } = await connectedServer(config);
  game.on("command", () => game.log("noise for everyone"));
  const words = Array.from({ length: 200 }, (_, index) => `word${index}`);
  const [saved, ...echoes] = await Promise.all(
    ["server.save", ...words.map((word) => `echo ${word}`)].map((line) => rcon.execute(line)),
  );
  expect(saved.frames).toEqual([
    expect.stringMatching(/^Invalidate/),
    expect.stringMatching(/^Saved/),
    "Saving complete",
  ]);
  expect(echoes.map(({ text }) => text)).toEqual(words);
});

test("an unknown command is told from a silent one, without a time-out", async () => {
  const { rcon } = await connectedServer((await gameInProcess()).config);
  expect(await rcon.execute("nosuch", HOUR)).toMatchObject({ known: false });
  expect(await rcon.execute("kickall", HOUR)).toMatchObject({ known: true, text: "" });
});

test("bad frames are logged and cost nothing", async () => {
  const { game, config } = await gameInProcess();
  const { rcon, logged } = await connectedServer(config);
  const frames = ["not json", "null", "[]", '{"Identifier":"x"}', '{"Identifier":1,"Message":7}'];
  for (const frame of [...frames, '{"Identifier":999999,"Message":"stray"}'])
    game.run(`practice.frame ${frame}`);
  expect((await rcon.execute("echo still here")).text).toBe("still here");
  expect(logged().match(/could not be read/g)).toHaveLength(frames.length);
  expect(rcon.generation).toBe(1);
});

test("a game is waking until it answers, and ready only after its startup line", async () => {
  const { game, config } = await gameInProcess();
  game.phase = "generating";
  game.history.length = 0;
  const server = await connectedServer(config, undefined, "waking");
  await expect(server.rcon.execute("status")).rejects.toMatchObject({ code: "offline" });
  game.phase = "loading";
  game.emit("load");
  await server.reaches("online");
  expect(await server.game.isReady()).toBe(false);
  game.log("[Global] Player : Server startup complete");
  expect(await server.game.isReady()).toBe(false);
  game.log("Server startup complete");
  expect(await server.game.isReady()).toBe(true);
});

test("a half-open socket is noticed, and the command that was lost in it is not sent again", async () => {
  const { port, password, commands } = await gameInProcess();
  const pairs: Socket[][] = [];
  const proxy = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    pairs.push([near, far].map((socket) => socket.on("error", () => undefined)));
    near.pipe(far).pipe(near);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  thisTest(() => proxy.close());
  const { rcon, reaches } = await connectedServer({
    game: "rust",
    rcon: { port: (proxy.address() as AddressInfo).port, password },
  });

  pairs[0][1].unpipe();
  await expect(rcon.execute("say only once", 100)).rejects.toMatchObject({ code: "unknown_outcome" });
  await eventually(() => expect(rcon.generation).toBe(2));
  await reaches("online");
  expect(commands().filter((line) => line === "say only once")).toHaveLength(1);
});

test("it reconnects after an outage of any length, and logs the outage once", async () => {
  const clock = new TestClock();
  const port = await freePort();
  const server = await connectedServer(
    { game: "rust", rcon: { port, password: "practice-password" } },
    clock,
    "offline",
  );
  let hours = 0;
  await eventually(() => {
    clock.advance(HOUR);
    expect(++hours).toBe(20);
  });
  await gameInProcess({ "rcon.port": port });
  clock.advance(15 * SECOND);
  await server.reaches("online");
  expect(server.logged().match(/is offline/g)).toHaveLength(1);
});

test("in a hurry, it still stays under the game's five connections in five seconds", async () => {
  const attempts: number[] = [];
  const hangingUp = createServer((socket) => {
    attempts.push(clock.now().getTime());
    socket.destroy();
  }).listen(0, "127.0.0.1");
  await once(hangingUp, "listening");
  thisTest(() => hangingUp.close());
  const clock = new TestClock();
  const rcon = { port: (hangingUp.address() as AddressInfo).port, password: "password" };
  const server = await connectedServer({ game: "rust", rcon }, clock, "offline");
  const began = clock.now().getTime();
  await server.rcon.hurrying(() =>
    eventually(() => {
      clock.advance(200);
      expect(attempts.length).toBeGreaterThan(5);
    }),
  );
  expect(attempts[5] - began).toBeGreaterThan(5 * SECOND);
});

test("a wrong password is named, never earns a ban, and is tried again once the game has restarted", async () => {
  const clock = new TestClock();
  const first = await gameInProcess({ "rcon.password": "another-password" });
  const server = await connectedServer(first.config, clock, "wrong_password");
  await expect(server.rcon.execute("status")).rejects.toThrow("refused the RCON password");
  const tries = () => first.game.history.filter(({ text }) => text.includes("incorrect password")).length;
  let daysAfterLastTry = 0;
  await eventually(() => {
    clock.advance(24 * HOUR);
    expect(tries() >= 3 && ++daysAfterLastTry).toBe(20);
  });
  expect(tries()).toBe(3);

  first.game.emit("exit");
  await eventually(() => {
    clock.advance(HOUR);
    expect(server.rcon.state).toBe("offline");
  });
  await gameInProcess({ "rcon.port": first.port });
  clock.advance(HOUR);
  await server.reaches("online");
});

test("Rust kicks by id alone, and keeps a ban's length whatever its name and reason", async () => {
  const { game, config } = await gameInProcess();
  const server = await connectedServer(config);
  join(game, "76561190000000001", "76561190000000002 is my name");
  await expect(server.game.kick("76561190000000002", "absent")).rejects.toMatchObject({ code: "not_found" });
  await server.game.kick("76561190000000001", "present");
  expect(game.players.size).toBe(0);

  const until = new Date("2099-01-01T00:00:00Z");
  await server.game.ban({
    player: { id: "76561190000000001", name: "ends in \\" },
    reason: 'a "b"\nquit',
    until,
  });
  expect(game.run("banlistex")).toBe(`1 76561190000000001 "ends in /" "a 'b' quit" 4070908800\n`);
});
