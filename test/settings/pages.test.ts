import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import type { PageHandle } from "../../src/addons/api.ts";
import { CONSOLE } from "../../src/core/actor.ts";
import { selectsOf } from "../../src/discord/components.ts";
import { buttonsOf } from "../../src/discord/plain-text.ts";
import { installWithAddons } from "../support/addons.ts";
import { ADMIN, MEMBER, MODERATOR, ROLES } from "../support/discord/guild.ts";
import { messageFaults } from "../support/discord/rules.ts";
import { visit } from "../support/discord/visitor.ts";
import { type Garrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";

const scope = thisSuite();
const pressed: string[] = [];
const many = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);
let garrison: Garrison;
let handle: PageHandle;
let generated = [];

const text = (id: string, more = {}) => ({ id, type: "string", ...more });
const kit = {
  id: "kit",
  type: "group",
  entries: [text("name", { default: "new" }), { id: "items", type: "list", item: text("item") }],
};
const SECTIONS = [
  {
    id: "values",
    entries: [
      { id: "on", type: "toggle", label: { en: "Enabled", de: "Aktiv" } },
      { id: "rate", type: "slider", min: 0, max: 1, step: 0.1, default: 0.2, visibleWhen: ({ on }) => on },
      { id: "mode", type: "choice", presentation: "stepper", options: [{ value: "a" }, { value: "b" }] },
      { id: "skin", type: "choice", options: many(60).map((value) => ({ value })) },
      { id: "motd", type: "multiline-string" },
      { id: "tint", type: "color", binding: "member" },
      { id: "hotkey", type: "key-binding", binding: "memory" },
      text("token", { secret: true }),
      { id: "kits", type: "list", item: kit },
    ],
  },
  {
    id: "rest",
    title: "Rest",
    collapsible: "collapsed",
    entries: [
      { id: "Heading", type: "header" },
      { id: "prose", type: "paragraph", label: "Some *words*" },
      { id: "Card", type: "info-card", body: "Its body" },
      { id: "Keys", type: "hotkey-summary", bindings: ["F1"] },
      { id: "Picture", type: "image", image: async () => Buffer.from("png") },
      {
        id: "purge",
        type: "button",
        tone: "danger",
        buttonText: "Purge now",
        permission: "settings.edit",
        press: ({ member }) => `Purged ${pressed.push(member.id)}.`,
      },
    ],
  },
];

beforeAll(async () => {
  const register = (api) => {
    handle = api.settingsPage({ id: "all", title: "All", permission: "public", sections: SECTIONS });
    api.settingsPage({
      id: "child",
      title: "Child",
      parent: "all",
      sections: [{ id: "s", entries: [text("x")] }],
    });
    api.settingsPage({ id: "generated", title: "*".repeat(300), sections: async () => generated });
  };
  const config = {
    servers: {
      main: (await gameInProcess({}, scope)).config,
      other: (await gameInProcess({}, scope)).config,
    },
    staff: {
      admin: { roles: [ROLES.admin], allow: ["*"] },
      local: { roles: [ROLES.moderator], allow: ["settings.edit"], servers: ["other"] },
    },
    messages: { de: { "settings.saved": "Gespeichert." } },
  };
  garrison = await runGarrison(await installWithAddons([{ id: "pages", register }], config, scope));
});

const open = (page: string, member = ADMIN, more = {}) =>
  visit(garrison.discord, member, "settings", { page, ...more });

test("each kind of value is changed with its own control", async () => {
  const page = await open("all");
  expect(page.options()).not.toContain("rate");
  await page.go(
    "Enabled",
    "Turn on",
    "rate",
    "More",
    "mode",
    "Previous option",
    "skin",
    "More options",
    "More options",
    "n59",
    "motd",
  );
  await page.enter("Edit", "two\nlines");
  await page.go("tint");
  expect(await page.enter("Edit", "reddish")).toContain("must be a colour");
  await page.enter("Edit", "f00");
  expect(page.message.body.embeds?.[1]?.color).toBe(0xff0000);
  await page.go("hotkey");
  await page.enter("Edit", "alt+x");
  await page.go("token");
  expect(await page.enter("Edit", "swordfish")).not.toContain("swordfish");
  expect(await handle.values({ member: ADMIN.id })).toEqual({
    ...{ on: true, rate: 0.3, mode: "b", skin: "n59", motd: "two\nlines" },
    ...{ tint: "#FF0000", hotkey: "Alt+X", token: "swordfish", kits: [] },
  });
  const audit = (await garrison.discord.command(ADMIN, "audit")).text;
  expect(audit).toContain("all: set token");
  expect(audit).not.toContain("swordfish");
  await page.go("rate", "Reset");
  expect(await handle.values()).toMatchObject({ rate: 0.2, tint: "" });
});

test("a section unfolds, a dangerous button asks first, and a child page is linked", async () => {
  const page = await open("all");
  expect(page.message.text).not.toContain("Heading");
  expect(await page.go("▸ Rest")).toMatch(/Heading.*Some \\\*words\\\*.*Card.*Its body.*F1.*Picture/s);
  expect(page.message.files).toMatchObject([{ name: "setting.png" }]);
  await page.go("purge", "Purge now", "Cancel");
  expect(pressed).toEqual([]);
  expect(await page.go("Purge now", "Confirm")).toContain("Purged 1.");
  expect(await page.go("Child", "Back", "Back")).toMatch(/^Settings/);
  expect(page.options()).toEqual(["Your settings", "Garrison", "All", expect.stringContaining("*")]);
});

test("lists nest, and take add, duplicate, move and remove, but not on a stale view", async () => {
  const page = await open("all");
  await page.go("kits", "Add", "Open", "items");
  for (const item of ["wood", "stone"]) await page.enter("Add", item);
  await page.go("Move up", "Back", "Back", "Duplicate", "Open", "name");
  await page.enter("Edit", "copy");
  const stale = await open("all");
  await stale.go("kits", "#1");
  await page.go("Back", "Move up");
  const items = ["stone", "wood"];
  expect((await handle.values()).kits).toEqual([
    { name: "copy", items },
    { name: "new", items },
  ]);
  expect(await stale.go("Remove")).toContain("has changed since it was shown");
  await page.go("Remove", "Confirm");
  expect((await handle.values()).kits).toEqual([{ name: "new", items }]);
});

test("a member sees only their own values, in their own language", async () => {
  const page = await open("all", MEMBER);
  await page.go("▸ Rest");
  expect(page.options()).toEqual(["tint", "▾ Rest"]);
  expect((await open("child", MEMBER)).message.text).toContain("settings.edit");
  expect((await garrison.discord.press(MEMBER, (await open("all")).message, "Back")).text).toContain(
    "another person's",
  );
  expect((await open("me", MODERATOR, { setting: "language", value: "Deutsch" })).message.text).toContain(
    "Gespeichert.",
  );
  const staff = await open("all", MODERATOR);
  expect(await staff.go("Aktiv", "Turn off")).toContain("needs settings.edit on all of them");
});

test("Garrison's own settings take effect at once, on one server, and reset to the file", async () => {
  const { fleet } = garrison.foundation;
  const page = await open("garrison");
  await page.go("main", "Show the countdown in game chat", "Turn off", "Reminders");
  await page.enter("Add", "45");
  expect(fleet.get("main").config.restart).toMatchObject({ chatNotices: false, countdownPoints: [45_000] });
  expect(fleet.get("other").config.restart.chatNotices).toBe(true);
  await page.go("Back", "Show the countdown in game chat", "Reset");
  expect(fleet.get("main").config.restart.chatNotices).toBe(true);
  expect((await open("garrison", MODERATOR, { server: "main" })).message.text).toContain("settings.edit");
  expect(
    await garrison.discord.complete(ADMIN, "settings", {
      page: "garrison",
      server: "main",
      setting: "announce",
    }),
  ).toMatchObject([{ value: "announcements" }]);
});

test("any of 20,000 items is a few picks away", async () => {
  generated = [
    { id: "s", entries: [{ id: "long", type: "list", item: text("item"), default: many(20_000) }] },
  ];
  const page = await open("generated");
  expect(await page.go("long", "1667 / 1667")).toContain("n19999");
  expect(await page.go("1642 / 1667", "Next")).toContain("1643 / 1667");
});

test("a generated page fits Discord uncut, on every sheet and with any entry picked, and omits no entry", async () => {
  const words = fc
    .tuple(fc.constantFrom("*", "``", "😀", "a ", "\n- ", " "), fc.constantFrom(0, 1, 40, 700, 5000))
    .map(([unit, times]) => unit.repeat(times));
  const controls = ["toggle", "slider", "choice", "multiline-string", "color", "list", "button"];
  const type = fc.constantFrom(...controls, "header", "paragraph", "info-card", "hotkey-summary");
  const entry = fc.record({ type, label: words, description: words, body: words });
  const section = fc.record({
    title: words,
    description: words,
    collapsible: fc.constantFrom("open", undefined),
    entries: fc.array(entry, { minLength: 1, maxLength: 8 }),
  });
  const send = async (request) => {
    const { reply, error } = await garrison.dispatcher.dispatch({ id: "read", actor: CONSOLE, ...request });
    expect([error, ...messageFaults({ ...reply, allowed_mentions: { parse: [] } }, [])]).toEqual([undefined]);
    return reply;
  };
  const { dispatcher } = garrison;
  const property = fc.asyncProperty(fc.array(section, { minLength: 1, maxLength: 3 }), async (sections) => {
    const complete = (each, index) => ({
      ...{ ...each, id: `e${index}`, min: 0, max: 9, item: text("item"), bindings: [each.body] },
      options: many(30).map((value) => ({ value, label: each.body })),
      default: each.type === "list" ? [] : each.body,
    });
    generated = sections.map((each, index) => ({
      ...each,
      id: `s${index}`,
      entries: each.entries.map(complete),
    }));
    const first = await dispatcher.dispatch({
      id: crypto.randomUUID(),
      actor: CONSOLE,
      path: "settings",
      options: { page: "generated" },
    });
    let [next, offered] = [`${buttonsOf(first.reply)[0].custom_id.replace(/:\w+$/, "")}:show`, 0];
    while (next) {
      const sheet = await send({ customId: next });
      const picker = selectsOf(sheet).find(({ custom_id }) => custom_id.endsWith(":pick"));
      const values =
        picker?.options.map(({ value }) => value).filter((value) => !value.startsWith("section:")) ?? [];
      for (const value of values) await send({ customId: picker.custom_id, values: [value] });
      offered += values.length;
      next = buttonsOf(sheet).find(({ label }) => label === "Next")?.custom_id;
    }
    expect(offered).toBe(
      sections.flatMap(({ entries }) => entries).filter((each) => controls.includes(each.type)).length,
    );
  });
  await fc.assert(property, { numRuns: process.env.THOROUGH ? 25 : 5 });
});

test("stored values and open messages outlive a restart, and values in memory do not", async () => {
  const page = await open("all");
  await garrison.stop();
  garrison = await runGarrison(garrison);
  expect(await page.go("mode", "Next option")).toContain("Saved.");
  expect(await handle.values({ member: ADMIN.id })).toMatchObject({ mode: "a", tint: "#FF0000", hotkey: "" });
  expect(garrison.foundation.fleet.get("main").config.restart.countdownPoints).toEqual([45_000]);
});
