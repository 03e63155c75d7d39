import { beforeAll, expect, test } from "vitest";
import { catalogueWith } from "../../commands/index.ts";
import { definitionsOf, register } from "../../src/discord/registration.ts";
import { leavesOf } from "../../src/dispatch/command.ts";
import { ENGLISH, keyOfDescription } from "../../src/messages/catalogue.ts";
import { join } from "../../src/practice/modules/players.ts";
import { ADMIN, BOT, GUILD, MEMBER, OWNER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";
import { steamId } from "./support.ts";

const scope = thisSuite();
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;

/** Every text in brackets, so that what is left outside them has no key. */
const bracketed = Object.fromEntries(Object.keys(ENGLISH).map((key) => [key, `⟦${key}⟧`]));

beforeAll(async () => {
  main = await gameInProcess({}, scope);
  const messages = {
    de: {
      ...bracketed,
      serverUnknown: "Den Server {name} gibt es nicht. {hint}",
      hintNearest: "Meinst du {name}?",
      durationSeconds: "{count} Sek.",
      aboutMailSend: "Einen Brief senden",
    },
    fr: { linkNeeded: "Liez d'abord votre compte.", aboutMailSend: "é".repeat(150) },
  };
  garrison = await startGarrison({ language: "de", servers: { main: main.config }, messages }, {}, scope);
  join(main.game, steamId(1), "Ash");
});

test.each([
  ["mail send", { player: "Ash", message: "Hi" }],
  ["mail inbox", {}],
  ["locker list", {}],
  ["locker claim", {}],
  ["vote", {}],
  ["stats", { player: "Nobody" }],
  ["report", { player: "Nobody", reason: "Flying" }],
  ["leaderboard", { category: "pvp" }],
  ["leaderboard", { category: "pvp", stat: "kills" }],
  ["monuments closest", {}],
  ["monuments closest", { to: "nowhere" }],
  ["monuments closest", { to: "B2" }],
  ["settings", { page: "nothing" }],
  ["panel", { tab: "nothing" }],
  ["help", { command: "nothing" }],
  ["unlink", {}],
  ["say", { message: "Hi" }],
])("a member who runs /%s %j reads only the owner's wording", async (path, options) => {
  expect((await garrison.discord.command(MEMBER, path, options)).text).toMatch(/^(⟦[\w.]+⟧ ?)+$/);
});

test("the parts of a refusal are worded too, and its English stays for scripts", async () => {
  const request = { id: "1", actor: { kind: "token", id: "t", name: "t", roles: [] }, path: "players" };
  const { reply, error } = await garrison.dispatcher.dispatch({ ...request, options: { server: "mian" } });
  expect(reply.content).toBe("Den Server mian gibt es nicht. Meinst du main?");
  expect(error).toEqual({ code: "not_found", message: 'There is no server "mian". Did you mean "main"?' });
});

test("a member's own language comes before the community's", async () => {
  await garrison.discord.command(ADMIN, "settings", { page: "me", setting: "language", value: "fr" });
  expect((await garrison.discord.command(ADMIN, "locker list")).text).toBe("Liez d'abord votre compte.");
});

test("units of time, a missing reason and the shared buttons are worded", async () => {
  const { discord } = garrison;
  expect((await discord.command(MEMBER, "players")).text).toMatch(/Ash · \d+ Sek\./);
  const preview = await discord.command(OWNER, "bans import", {
    file: { name: "bans.csv", data: steamId(2) },
  });
  await discord.press(OWNER, preview.message, "⟦buttonConfirm⟧");
  await eventually(async () =>
    expect((await discord.command(OWNER, "rcon", { command: "bans" })).text).toContain("⟦noReason⟧"),
  );
  const { message } = await discord.command(OWNER, "server stop");
  expect((await discord.press(OWNER, message, "⟦buttonCancel⟧")).text).toBe("⟦promptCancelled⟧");
});

test("every description of a command that is open to members has a key", () => {
  const open = leavesOf(catalogueWith().commands).filter(([, leaf]) => leaf.permission === "public");
  const descriptions = open.flatMap(([, leaf]) => [leaf, ...Object.values(leaf.options)]);
  expect(descriptions.length).toBeGreaterThan(50);
  expect(
    descriptions.map(({ description }) => description).filter((each) => !keyOfDescription(each)),
  ).toEqual([]);
});

test("descriptions are registered in each language, cut to Discord's limit, and only once", async () => {
  const { discord, dispatcher, foundation } = garrison;
  const send = discord.commands
    .find(({ name }) => name === "mail")
    .options.find(({ name }) => name === "send");
  expect(send.description).toBe("Einen Brief senden");
  expect(send.description_localizations).toEqual({ de: "Einen Brief senden", fr: `${"é".repeat(99)}…` });
  const definitions = definitionsOf(
    dispatcher.commands,
    foundation.config.discord.hideStaffCommands,
    foundation.messages,
  );
  expect(await register(foundation.rest, BOT, GUILD, definitions)).toBe(false);
  expect((await discord.command(MEMBER, "help", { command: "mail" })).text).toContain("Einen Brief senden");
});
