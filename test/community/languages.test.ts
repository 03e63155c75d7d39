import { writeFile } from "node:fs/promises";
import { join as joinPath } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { catalogueWith } from "../../commands/index.ts";
import { loadEnvironment } from "../../src/config/environment.ts";
import { loadConfig } from "../../src/config/load.ts";
import { Refusal } from "../../src/core/refusal.ts";
import { definitionsOf, register } from "../../src/discord/registration.ts";
import { leavesOf } from "../../src/dispatch/command.ts";
import { parseToml } from "../../src/formats/toml/parse.ts";
import { ENGLISH, keyOfChoice, keyOfDescription, keyOfName } from "../../src/messages/catalogue.ts";
import { Messages } from "../../src/messages/messages.ts";
import { english } from "../../src/messages/words.ts";
import { join } from "../../src/practice/modules/players.ts";
import { unanswered } from "../../src/rcon/session.ts";
import { ADMIN, BOT, GUILD, MEMBER, OWNER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, startGarrison, toToml } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { tempFolder, thisSuite } from "../support/scope.ts";
import { steamId } from "./support.ts";

const scope = thisSuite();
let garrison: Garrison;
let main: Awaited<ReturnType<typeof gameInProcess>>;

/** Every text but the names in brackets, so that what is left outside them has no key. */
const bracketed = Object.fromEntries(
  Object.entries(ENGLISH).flatMap(([key, text]) => (keyOfName(text) === key ? [] : [[key, `⟦${key}⟧`]])),
);

async function loadWith(messages) {
  const folder = await tempFolder();
  await writeFile(joinPath(folder, "garrison.toml"), toToml({ messages }));
  return loadConfig(await loadEnvironment(folder, {}));
}

beforeAll(async () => {
  main = await gameInProcess({}, scope);
  const messages = {
    de: {
      ...bracketed,
      serverUnknown: "Den Server {name} gibt es nicht. {hint}",
      hintNearest: "Meinst du {name}?",
      durationSeconds: "{count} Sek.",
      aboutMailSend: "Einen Brief senden",
      nameMail: "post",
      nameSend: "senden",
      nameSent: "senden",
      nameMessage: "nachricht",
      nameLocker: "status",
      choiceInbox: "Eingang",
    },
    fr: {
      linkNeeded: "Liez d'abord votre compte.",
      aboutMailSend: "é".repeat(150),
      choiceInbox: "Reçus",
      nameMail: "courrier",
    },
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
  ["mail send", { player: "Ash", message: " " }],
  ["report", { player: "Ash", reason: "x".repeat(5000) }],
  ["leaderboard", { stat: "luck" }],
  ["players", { page: 0 }],
  ["settings", { page: "me", setting: "language", value: "tlh" }],
  ["settings", { page: "me", setting: "notices.mail", value: "perhaps" }],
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

test("every name, description and choice of a command that is open to members has a key", () => {
  const { commands } = catalogueWith();
  const open = leavesOf(commands).filter(([, leaf]) => leaf.permission === "public");
  const tops = commands.filter(({ name }) => open.some(([path]) => path.split(" ")[0] === name));
  const parts = [...tops, ...open.flatMap(([, leaf]) => [leaf, ...Object.values(leaf.options)])];
  const names = open.flatMap(([path, leaf]) => [...path.split(" "), ...Object.keys(leaf.options)]);
  expect(parts.length).toBeGreaterThan(50);
  expect(parts.filter(({ description }) => !keyOfDescription(description))).toEqual([]);
  expect(names.filter((name) => !keyOfName(name))).toEqual([]);
  expect(parts.flatMap(({ choices = [] }) => choices).filter((each) => !keyOfChoice(each))).toEqual([]);
});

test("names and choices are registered in each language, and a name that is taken stays English", async () => {
  const { discord, dispatcher, foundation } = garrison;
  const find = (parts, wanted) => parts.find(({ name }) => name === wanted);
  const mail = find(discord.commands, "mail");
  expect(mail.name_localizations).toEqual({ de: "post", fr: "courrier" });
  expect(find(mail.options, "send").name_localizations).toEqual({ de: "senden" });
  expect(find(mail.options, "sent").name_localizations).toBeUndefined();
  expect(find(discord.commands, "locker").name_localizations).toBeUndefined();
  expect(find(mail.options, "clear").options[0].choices[0]).toEqual({
    name: "Eingang",
    value: "inbox",
    name_localizations: { de: "Eingang", fr: "Reçus" },
  });
  const warnings = [];
  definitionsOf(dispatcher.commands, false, foundation.messages, (fault) => warnings.push(fault));
  expect(warnings).toEqual([expect.stringContaining("nameLocker"), expect.stringContaining("nameSent")]);
  const { text } = await discord.command(MEMBER, "help", { command: "mail send" });
  expect(text).toContain("/post senden · /mail send");
  expect(text).toContain("/post senden player nachricht");
  expect((await discord.command(MEMBER, "help", { command: "post senden" })).text).toBe(text);
});

test("a refusal that is written for staff reaches members in the owner's one text for those", async () => {
  const refusal = new Refusal("host_failed", "The disk is full.");
  const told = async (actor, error) =>
    (
      await garrison.dispatcher.failure(
        { kind: "discord", id: MEMBER.id, name: "m", roles: [], ...actor },
        "/stats",
        error,
      )
    ).reply.content;
  expect(await told({}, refusal)).toBe("⟦faultForStaff⟧");
  expect(await told({ owner: true }, refusal)).toBe("The disk is full.");
  expect(refusal.wordedBy(english, "member")).toBe("The disk is full.");
});

test("the cause inside a refusal is worded, unless it is in the system's own words", () => {
  const words = new Messages(
    new Map([["de", { serverUnanswered: "Gesendet, aber {cause}.", causeTimedOut: "es kam nichts" }]]),
    "de",
  ).wordsFor();
  expect(unanswered(ENGLISH.causeTimedOut).wordedBy(words)).toBe("Gesendet, aber es kam nichts.");
  expect(unanswered("write EPIPE").wordedBy(words)).toBe("Gesendet, aber write EPIPE.");
});

test.each(["status", "panel", "nextwipe", "leaderboard", "link"])(
  "/%s has no word in it but the owner's and the game's",
  async (path) => {
    const { text } = await garrison.discord.command(MEMBER, path);
    expect(text.replace(/⟦[\w.]+⟧|<t:[^>]+>|main|Procedural Map|Sek\./g, "")).not.toMatch(/[a-z]/i);
  },
);

test("a name that Discord would refuse is refused in the config", async () => {
  await expect(loadWith({ de: { nameMail: "Meine Post" } })).rejects.toThrow(
    /nameMail.*up to 32 small letters/s,
  );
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

test("the table that /wording gives is a config as it stands, with every line taken into use", async () => {
  const { message } = await garrison.discord.command(OWNER, "wording", { language: "it" });
  const { messages } = parseToml(String(message.files[0].data).replace(/^# /gm, "")).root;
  expect(Object.keys(messages.it)).toEqual(Object.keys(ENGLISH));
  const { config } = await loadWith(messages);
  expect(config.messages.get("it")["settings.language"]).toBe(ENGLISH["settings.language"]);
});

test("a tab's refusal is worded for the member who opened it", async () => {
  const render = () => Promise.reject(new Refusal("host_failed", "The disk is full."));
  garrison.services.panel.add([
    { id: "broken", icon: "", name: "", order: 1, group: "utility", permission: "public", render },
  ]);
  expect((await garrison.discord.command(MEMBER, "panel", { tab: "broken" })).text).toContain(
    "⟦faultForStaff⟧",
  );
});
