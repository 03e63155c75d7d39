import { beforeAll, describe, expect, test } from "vitest";
import { freePort } from "../../src/core/ports.ts";
import { join } from "../../src/practice/modules/players.ts";
import { ADMIN, MEMBER, MODERATOR, OWNER, ROLES } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";

const scope = thisSuite();
let main: Awaited<ReturnType<typeof gameInProcess>>;
let other: typeof main;
let garrison: Garrison;
let discord: Garrison["discord"];

beforeAll(async () => {
  [main, other] = [await gameInProcess({}, scope), await gameInProcess({}, scope)];
  join(main.game, "76561190000000001", "@everyone **bold** [link](https://example.com)");
  const rcon = { port: await freePort(), password: "unused-password" };
  const down = Object.fromEntries(
    Array.from({ length: 43 }, (_, index) => [`down${index}`, { game: "rust", rcon }]),
  );
  const moderator = {
    roles: [ROLES.moderator],
    servers: ["main"],
    allow: ["server.*", "rcon.run", "audit.view"],
    deny: ["server.save"],
    rconCommands: ["status", "echo", "server.hostname"],
  };
  garrison = await startGarrison(
    {
      staff: { admin: { roles: [ROLES.admin], allow: ["*"] }, moderator },
      servers: { main: { ...main.config, name: "EU Main" }, other: other.config, ...down },
    },
    {},
    scope,
  );
  discord = garrison.discord;
});

describe("/status", () => {
  test("answers anyone directly and in public, from the game's own figures", async () => {
    const { text, callback, message } = await discord.command(MEMBER, "status", { server: "main" });
    expect(text).toContain("EU Main\n🟢 Online\nPlayers: 1/100");
    expect({ callback, ephemeral: message.ephemeral }).toEqual({ callback: 4, ephemeral: false });
  });

  test("says that a server is offline", async () => {
    expect((await discord.command(MEMBER, "status", { server: "down1" })).text).toContain("🔴 Offline");
  });

  test("pages a fleet, in the same message", async () => {
    const { message } = await discord.command(MEMBER, "status");
    expect(message.text).toContain("2 of 45 servers online, 1 player");
    expect(message.buttons).toEqual(["Next"]);
    await discord.press(MEMBER, message, "Next");
    await discord.press(MEMBER, message, "Next");
    expect(message.text.match(/down\d+/g)).toEqual(["down38", "down39", "down40", "down41", "down42"]);
    expect(message.buttons).toEqual(["Previous"]);
  });

  test("suggests the nearest name for a slip", async () => {
    const { text, message } = await discord.command(MEMBER, "status", { server: "mian" });
    expect(text).toBe('There is no server "mian". Did you mean "main"?');
    expect(message.ephemeral).toBe(true);
  });
});

describe("/players", () => {
  test("shows a name as text, and no address", async () => {
    const { text } = await discord.command(MEMBER, "players", { server: "EU Main" });
    expect(text).toContain("@everyone \\*\\*bold\\*\\* \\[link\\]");
    expect(text).not.toContain("203.0.113");
  });

  test("asks which server is meant", async () => {
    expect((await discord.command(MEMBER, "players")).text).toMatch(/^Say which server: main, other/);
  });

  test("defers when the game takes over a second", async () => {
    other.game.phase = "frozen";
    const answer = discord.command(MEMBER, "players", { server: "other" });
    await expect.poll(() => discord.calls.at(-1)?.body).toMatchObject({ type: 5 });
    other.game.phase = "ready";
    other.game.emit("ready");
    expect(await answer).toMatchObject({ callback: 5, text: expect.stringContaining("Nobody is playing.") });
  });
});

describe("/say", () => {
  test("acknowledges first, reaches the game as text, and is audited", async () => {
    const { callback, message } = await discord.command(MODERATOR, "say", {
      message: "Back <b>soon</b>\nquit",
    });
    expect({ callback, ephemeral: message.ephemeral }).toEqual({ callback: 5, ephemeral: true });
    expect(main.commands()).toContain("say Back <\u200Bb\u200B>soon<\u200B/b\u200B> quit");
    expect((await discord.command(ADMIN, "audit", { user: MODERATOR.id })).text).toMatch(
      /✅ .*moderator.*server\.say\*\* on EU Main/,
    );
  });

  test.each([
    ["a member", MEMBER, "main", "You need the permission server.say."],
    ["staff of another server", MODERATOR, "other", "You need the permission server.say on other."],
  ])("refuses %s, and audits that once", async (_, caller, server, refusal) => {
    expect((await discord.command(caller, "say", { message: "forbidden words", server })).text).toContain(
      refusal,
    );
    expect([...main.commands(), ...other.commands()].join()).not.toContain("forbidden words");
    const { text } = await discord.command(OWNER, "audit", {
      user: caller.id,
      action: "server.say",
      outcome: "refused",
    });
    expect(text).toContain("1 audit entry");
  });

  test("with all, goes on past servers that are down", async () => {
    const { text, message } = await discord.command(ADMIN, "say", { message: "to all", server: "all" });
    expect(text).toBe("Done on 2 of 45 servers.");
    expect(String(message.files[0]?.data)).toContain("down7: down7 is offline");
    expect(other.commands()).toContain("say to all");
  });

  test("does nothing if Discord does not take the acknowledgement", async () => {
    discord.fail("POST /interactions/:id/:token/callback", 404, 10062, 1);
    void discord.command(ADMIN, "say", { message: "too late", server: "main" });
    await expect.poll(garrison.logged).toContain("Discord did not take an answer");
    await discord.command(ADMIN, "say", { message: "in time", server: "main" });
    expect(main.commands().join()).not.toContain("too late");
  });

  test("runs once if the interaction arrives twice", async () => {
    const request = {
      id: "repeated",
      actor: { ...ADMIN, kind: "discord" as const },
      path: "say",
      options: { message: "once", server: "main" },
    };
    const outcomes = await Promise.all([
      garrison.dispatcher.dispatch(request),
      garrison.dispatcher.dispatch(request),
    ]);
    expect(outcomes.map(({ error }) => error?.code).sort()).toEqual(["duplicate", undefined]);
    expect(main.commands().filter((line) => line === "say once")).toHaveLength(1);
  });
});

describe("/server save", () => {
  test("lets a deny beat an allow, even another group's", async () => {
    const both = { ...MODERATOR, roles: [ROLES.moderator, ROLES.admin] };
    expect((await discord.command(both, "server save", { server: "main" })).text).toContain(
      "You need the permission server.save on EU Main",
    );
    expect((await discord.command(both, "server save", { server: "other" })).text).toContain(
      "Saved 81,000 ents",
    );
  });

  test("does not believe 'Saving complete' after a failed write", async () => {
    other.game.run("practice.failsave true");
    expect((await discord.command(ADMIN, "server save", { server: "other" })).text).toContain(
      "The game could not save",
    );
    other.game.run("practice.failsave false");
  });

  test("tries again while an autosave is under way", async () => {
    main.game.run("practice.autosaves 1");
    expect((await discord.command(ADMIN, "server save", { server: "main" })).text).toContain(
      "Saved 81,000 ents",
    );
    expect(main.commands().filter((line) => line === "server.save")).toHaveLength(2);
  });
});

describe("/rcon", () => {
  test.each(["status", "STATUS", "global.status", "  status  "])(
    "lets a listed command through as %j",
    async (command) => {
      expect((await discord.command(MODERATOR, "rcon", { command })).text).toContain(
        "hostname: Garrison practice server",
      );
    },
  );

  test.each([
    ...["quit", "QUIT", "global.quit", "statusx", "status.quit", "server.hostnames", "hostname", '"status"'],
    ...[
      "status; quit",
      "status;quit",
      "status\nquit",
      "status\tquit",
      "status | quit",
      "ſtatus",
      "status\u2028quit",
    ],
  ])("keeps %j from the game", async (command) => {
    const before = main.commands().filter((line) => line !== "serverinfo");
    expect((await discord.command(MODERATOR, "rcon", { command })).text).toMatch(
      /not one of your|chain commands|one line/,
    );
    expect(main.commands().filter((line) => line !== "serverinfo")).toEqual(before);
  });

  test("names an unknown command", async () => {
    expect((await discord.command(ADMIN, "rcon", { command: "nosuch 1", server: "main" })).text).toContain(
      'does not know the command "nosuch"',
    );
  });

  test("sends long output whole, as a file", async () => {
    const long = "x".repeat(1900);
    const { message } = await discord.command(MODERATOR, "rcon", { command: `echo ${long}` });
    expect(message.files).toEqual([{ name: "output.txt", data: Buffer.from(long) }]);
  });

  test("shows no secret in a reply, the audit log or the log", async () => {
    const reply = await discord.command(MODERATOR, "rcon", { command: `echo ${main.password}` });
    const audit = await garrison.services.auditHistory.list(
      { ...OWNER, kind: "discord", owner: true },
      {},
      1,
    );
    expect(reply.text).toContain("[secret]");
    expect(reply.text + JSON.stringify(audit) + garrison.logged()).not.toContain(main.password);
  });
});

describe("what a caller is shown", () => {
  test("suggestions hold only the caller's servers and commands", async () => {
    expect(await discord.complete(MODERATOR, "say", { server: "" })).toEqual([
      { name: "EU Main (main)", value: "main" },
    ]);
    expect(await discord.complete(MEMBER, "say", { server: "" })).toEqual([]);
    expect(await discord.complete(MODERATOR, "rcon", { command: "host" })).toEqual([
      { name: "server.hostname", value: "server.hostname" },
    ]);
    expect(await discord.complete(MEMBER, "status", { server: "down" })).toHaveLength(25);
  });

  test("/audit holds only the caller's servers", async () => {
    await discord.command(ADMIN, "say", { message: "elsewhere", server: "other" });
    expect((await discord.command(ADMIN, "audit")).text).toContain("elsewhere");
    expect((await discord.command(MODERATOR, "audit")).text).not.toContain("on other");
  });

  test("/help holds only the caller's commands", async () => {
    const { text } = await discord.command(MEMBER, "help");
    expect(text).toContain("/status");
    expect(text).not.toContain("/rcon");
    expect(text).toMatch(/\*\*World\*\*\n`\/monuments` /);
    expect(text).not.toMatch(/Telemetry|\/monuments list/);
    expect((await discord.command(MEMBER, "help", { command: "monuments" })).text).toContain(
      "/monuments list",
    );
    expect((await discord.command(ADMIN, "help", { command: "restart now" })).text).toContain(
      "/restart now [server] [in] [reason]",
    );
  });

  test("another guild is not served", async () => {
    const { text } = await discord.command(
      OWNER,
      "say",
      { message: "hello", server: "main" },
      { guildId: "100000000000000099" },
    );
    expect(text).toBe("Garrison does not serve this guild.");
  });

  test("an unexpected error shows only a reference to the log", async () => {
    const { error } = await garrison.dispatcher.failure(
      { ...OWNER, kind: "discord" },
      "/status",
      new TypeError("inner detail"),
    );
    const reference = /reference (\w+)/.exec(error?.message ?? "")?.[1];
    expect(error?.message).not.toContain("inner detail");
    expect(garrison.logged()).toMatch(new RegExp(`inner detail.*"reference":"${reference}"`));
  });
});
