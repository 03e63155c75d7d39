import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import type { Garrison as Api } from "../../src/addons/api.ts";
import { inOrder } from "../../src/addons/order.ts";
import { inTime } from "../../src/addons/shield.ts";
import { join as joinGame, kill, leave, report } from "../../src/practice/modules/players.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { installWithAddons } from "../support/addons.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { visit } from "../support/discord/visitor.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";

const scope = thisSuite();
const OWNER = { server: "main", steamId: "76561190000000001" };
const heard: string[] = [];
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;
let api: Api<{ fee: number; word: string }>;
let bank = 100;
let schemaPages: ReturnType<Api["settingsSchema"]>;
const latest = {};

function fail(): never {
  throw new Error("private detail");
}

const toml = ({ table, setting, integer, text }) =>
  table(
    { comment: "A test." },
    {
      fee: setting(integer(0, 9), { comment: "Fee.", default: 1 }),
      word: setting(text, { comment: "Word.", default: "hi" }),
    },
  );
const page = (entry: object, more = {}) => ({
  id: "page",
  title: "Page",
  sections: [{ id: "s", entries: [entry] }],
  ...more,
});
const pack = {
  name: "bank",
  events: { audit: { pages: { INITIAL: { options: { PAY: {} } }, PAY: { end: true } } } },
  texts: {
    en: Object.fromEntries(
      ["title", "pages.INITIAL.description", "pages.INITIAL.options.PAY.title", "pages.PAY.description"].map(
        (key) => [`BANK_EVENT_AUDIT.${key}`, "Words"],
      ),
    ),
  },
};

const good = {
  id: "bank",
  requires: ["base"],
  uses: ["absent", "throws"],
  config: toml,
  register(given) {
    api = given;
    api.command({
      name: "greet",
      description: "Greet",
      options: {
        loud: api.option.boolean("Loud").optional(),
        whom: api.option.text("Whom", { suggest: ({ typed }) => [`${typed}ice`] }).optional(),
        times: api.option.integer("Times", { min: 0 }),
      },
      run: ({ args }) =>
        args.times === 0 ? api.refuse("Not none.") : `*${api.config.word}* `.repeat(args.times),
    });
    for (const name of ["join", "operation.started", "operation.cancelled", "operation.finished"])
      api.on(name, ({ server }) => heard.push(`${name} ${server}`));
    for (const name of ["leave", "death", "report", "wiped", "operation.tick"])
      api.on(name, (event) => Object.assign(latest, { [name]: event }));
    const entries = Object.entries({ Open: "toggle", Count: "button" }).map(([id, type]) => ({ id, type }));
    const schema = { modId: "vault", title: "Vault", sections: [{ id: "s", entries }] };
    schemaPages = api.settingsSchema(schema, { onPress: (key) => `Pressed ${key}.` });
    api.background((signal) => once(signal, "abort").then(() => heard.push("stopped")));
    api.itemSupplier({
      name: "bank",
      priority: -1,
      stock: () => [{ shortName: "scrap", amount: bank }],
      take(_, [{ amount }]) {
        bank -= amount;
      },
    });
    api.takeHook(({ wants }) =>
      wants[0].amount === 13
        ? api.refuse("Unlucky.")
        : wants.map((want) => ({ ...want, amount: want.amount + api.config.fee })),
    );
    api.eventPack(pack);
  },
};

/** It registers well, and fails whenever it is called. */
const clumsy = {
  id: "clumsy",
  register(own) {
    own.command({ name: "stumble", description: "Fail", run: fail });
    own.tab({ id: "tab", order: 0, activate: fail, render: fail });
    own.settingsPage(page({ id: "Switch", type: "toggle" }, { onChange: fail }));
    own.on("join", fail);
    own.background(fail);
    own.itemSupplier({ name: "clumsy", stock: fail, take: fail });
    own.takeHook(fail);
  },
};

/** Each registers sound parts first, none of which may be left behind. */
const FAULTS = [
  ["throws", fail, "private detail"],
  ["taken", (own) => own.command({ name: "status", description: "x", run: fail }), "/status already"],
  [
    "wordy",
    (own) => own.command({ name: "x", description: "x".repeat(101), run: fail }),
    "up to 100 characters",
  ],
  ["guard", (own) => own.tab({ id: "x", permission: "nonsense", render: fail }), 'no permission "nonsense"'],
  ["deaf", (own) => own.on("joins", fail), 'Did you mean "join"'],
  ["typo", (own) => own.settingsPage(page({ id: "x", type: "togle" })), 'Did you mean "toggle"'],
  [
    "orphan",
    (own) => own.settingsPage(page({ id: "x", type: "toggle" }, { id: "o", parent: "none" })),
    "does not exist",
  ],
  ["locker", (own) => own.itemSupplier({ name: "locker", stock: fail, take: fail }), "own suppliers"],
  ["shapeless", (own) => own.eventPack({ name: "x" }), "The cause"],
] as const;

beforeAll(async () => {
  main = await gameInProcess({}, scope);
  const faulty = FAULTS.map(([id, fault]) => ({
    id,
    register(own) {
      own.command({ name: `left-${id}`, description: "x", run: fail });
      own.on("join", () => heard.push(`left by ${id}`));
      fault(own);
    },
  }));
  const others = [
    { id: "needy", requires: ["throws"], register() {} },
    { id: "misconfigured", config: toml, register() {} },
    { id: "base", register: () => ({ answer: 42 }) },
  ];
  const restart = { countdown: "1h", countdownPoints: ["3599s", "3596s", "3590s", "3570s", "59m"] };
  const config = {
    servers: { main: { ...main.config, restart } },
    addons: ["./missing.mjs", "./garbled.mjs"],
  };
  const installation = await installWithAddons([clumsy, good, ...faulty, ...others], config, scope);
  writeIn(installation.folder, "garbled.mjs", "export const id = 1;");
  writeIn(installation.folder, "addons/bank.toml", "# mine\r\nfee = 2\r\n");
  writeIn(installation.folder, "addons/misconfigured.toml", "fee = 10\n");
  garrison = await runGarrison(installation);
});

test.each([
  ...FAULTS.map(([id, , cause]) => [id, cause]),
  ["needy", "requires throws"],
  ["./addon-12.mjs", "misconfigured.toml:1"],
  ["./missing.mjs", "missing.mjs"],
  ["./garbled.mjs", "no register function"],
])("the add-on %s is reported and left out", async (id, cause) => {
  const alertOn = () =>
    garrison.discord
      .messagesIn(CHANNELS.staffLog)
      .find(({ text }) => text.includes(`add-on ${id} is left out`));
  await eventually(() => expect(alertOn()?.text).toContain(cause));
  expect(garrison.discord.commands.map(({ name }) => name)).not.toContain(`left-${id}`);
});

test("an add-on gets its dependencies and its own file, and can register nothing later", async () => {
  expect(["base", "absent", "throws", "clumsy"].map(api.addon)).toEqual([
    { answer: 42 },
    undefined,
    undefined,
    undefined,
  ]);
  expect(api.config).toEqual({ fee: 2, word: "hi" });
  expect(await readFile(join(garrison.folder, "addons/bank.toml"), "utf8")).toMatch(
    /^# mine\r\nfee = 2\r\n.*word = /s,
  );
  expect(() => api.on("join", fail)).toThrow("only while its register function runs");
});

test("its command is authorised, typed and audited, and its text stays text", async () => {
  const greet = async (member, times) => (await garrison.discord.command(member, "greet", { times })).text;
  expect([await greet(ADMIN, 1), await greet(ADMIN, 0)]).toEqual(["\\*hi\\*", "Not none."]);
  const offered = await garrison.discord.complete(ADMIN, "greet", { whom: "Al" });
  expect(offered).toEqual([{ name: "Alice", value: "Alice" }]);
  expect(await greet(MEMBER, 1)).toContain("addons.use");
  expect((await garrison.discord.command(ADMIN, "audit")).text).toContain("/greet");
});

test("one that fails at every call is named, and keeps nothing else from working", async () => {
  const { text } = await garrison.discord.command(ADMIN, "stumble");
  expect(text).toContain("The add-on clumsy failed");
  expect(text).not.toContain("private detail");
  const panel = await visit(garrison.discord, ADMIN, "panel");
  expect(panel.message.text).toContain("The add-on clumsy failed");
  expect(await panel.go("⚙️ Settings", "Page", "Switch", "Turn on")).toContain("Saved.");
  expect(garrison.logged()).toContain("clumsy did not finish its background task");
});

test("it hears of players and operations, and starts and cancels a restart", async () => {
  joinGame(main.game, OWNER.steamId, "Alice");
  await eventually(() => expect(heard).toEqual(["join main"]));
  const id = await api.startRestart("main", { in: "1h" });
  await eventually(() => expect(heard).toContain("operation.started main"));
  await expect(api.startRestart("main")).rejects.toMatchObject({ code: "busy" });
  await api.cancelRestart("main");
  expect(await garrison.finished(id)).toMatchObject({ status: "cancelled" });
  await eventually(() =>
    expect(heard.slice(2).sort()).toEqual(["operation.cancelled main", "operation.finished main"]),
  );
});

test("it hears of deaths, reports, leavers, wipes and a countdown", async () => {
  const [alice, server] = [main.game.players.get(OWNER.steamId), "main"];
  const player = { id: OWNER.steamId, name: "Alice" };
  kill(main.game, alice, "bear (Bear)");
  report(main.game, alice, { id: "76561190000000002", name: "Bob" }, "Flies", "Look up");
  leave(main.game, alice);
  const wipe = { server: garrison.foundation.fleet.get(server), at: new Date(), mapKept: true };
  garrison.services.wipeEvents.emit("finished", wipe);
  joinGame(main.game, "76561190000000003", "Stays");
  const id = await api.startRestart(server, { in: "1h" });
  await eventually(() => expect(latest).toHaveProperty(["operation.tick", "id"], id));
  await api.cancelRestart(server);
  expect(latest).toMatchObject({
    death: { server, victim: player, cause: "bear" },
    report: { server, reporter: player, target: { name: "Bob" }, subject: "Flies" },
    leave: { server, player },
    wiped: { server, mapKept: true },
    "operation.tick": { server, id, secondsLeft: expect.any(Number) },
  });
});

test("its RitsuLib schema is a page, whose values and buttons reach it", async () => {
  const open = () => visit(garrison.discord, ADMIN, "settings", { page: "vault.interop" });
  await (await open()).go("Open", "Turn on");
  expect(await schemaPages[0].values()).toMatchObject({ Open: true });
  expect(await (await open()).go("Count", "Count")).toContain("Pressed Count.");
});

test("its supplier, its take hook and its events count beside Garrison's own", async () => {
  const take = (amount: number) => api.items.take(OWNER, [{ query: { shortName: "scrap" }, amount }]);
  await api.items.deposit(OWNER, [{ shortName: "scrap", amount: 50 }]);
  await expect(take(13)).rejects.toThrow("Unlucky.");
  await expect(take(149)).rejects.toThrow("Nothing was taken");
  await take(97);
  expect(await api.items.find(OWNER)).toMatchObject([
    { supplier: "bank", amount: 1 },
    { supplier: "locker", amount: 50 },
  ]);
  expect(await api.items.sum(OWNER, { shortName: "scrap" })).toBe(51);
  expect(garrison.services.eventLibrary.loaded.events.map(({ script }) => script.id)).toContain(
    "BANK_EVENT_AUDIT",
  );
});

test("its background task is told when Garrison stops", async () => {
  expect(heard).not.toContain("stopped");
  await garrison.stop();
  expect(heard).toContain("stopped");
});

test("a call that never ends is given up", async () => {
  const clock = new TestClock();
  const waiting = inTime(clock, new Promise(() => undefined));
  clock.advance(10_000);
  await expect(waiting).rejects.toThrow("more than 10 seconds");
});

test("in a cycle, the soft dependency gives way", () => {
  const addons = [
    { id: "a", requires: ["b"] },
    { id: "b", uses: ["a"] },
    { id: "c", uses: ["d"] },
    { id: "d" },
  ];
  expect(inOrder(addons.map((addon) => ({ addon }))).map(({ addon }) => addon.id)).toEqual([
    "d",
    "c",
    "b",
    "a",
  ]);
});
