import { appendFile, readFile, writeFile } from "node:fs/promises";
import { beforeAll, expect, test } from "vitest";
import { catalogueWith } from "../../commands/index.ts";
import { SCENES } from "../../src/cli/demo/scenes/index.ts";
import { setStage } from "../../src/cli/demo/stage.ts";
import { type Leaf, leavesOf } from "../../src/dispatch/command.ts";
import type { Option } from "../../src/dispatch/option.ts";
import { TomlDocument } from "../../src/formats/toml/document.ts";
import { CHANNELS, GUILD, MEMBER, OWNER, ROLES } from "../support/discord/guild.ts";
import type { Answer } from "../support/discord/interactions.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, installGarrison, runGarrison } from "../support/garrison.ts";
import { thisSuite } from "../support/scope.ts";

const AWKWARD = "@everyone **\"'\\ ../%s ${x} {0} <t:1> \0 😀 __proto__ ";
/** These would take the server, or what later commands work on, away. */
const UNCONFIRMED =
  /^(server stop|restart|update|wipe (now|undo)|backup restore|operations|plugins remove)|delete|erase/;

const scope = thisSuite();
let garrison: Garrison;

beforeAll(async () => {
  const installation = await installGarrison({}, scope);
  const cleanUps: (() => unknown)[] = [];
  scope(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));
  const { configPath } = await setStage(installation.folder, cleanUps);
  const config = new TomlDocument(await readFile(configPath, "utf8"));
  config.set(["discord", "guildId"], GUILD);
  await writeFile(configPath, config.toString());
  garrison = await runGarrison(installation);
  const { host, game } = garrison.foundation.fleet.get("main");
  scope(() =>
    host.supervisor.stop({ quit: async () => false, timeoutMs: 0, signal: new AbortController().signal }),
  );
  await garrison.discord.command(OWNER, "server start");
  await garrison.finished(1);
  await eventually(async () => expect(await game.players()).not.toEqual([]));
  for (const scene of SCENES) await scene.open?.(garrison);
});

type Given = Parameters<Garrison["discord"]["command"]>[2];

async function valueFor(path: string, name: string, option: Option<unknown>, soFar: Given, awkward: boolean) {
  const { type, choices, min = 1, max = 200 } = option;
  if (choices) return choices.at(awkward ? -1 : 0);
  if (type === "integer" || type === "number") return awkward ? max : Math.max(min, Math.min(1, max));
  if (type === "attachment")
    return { name: `${awkward ? "../@everyone" : "a"}.json`, data: awkward ? "\0[" : "{}" };
  if (type !== "string")
    return { boolean: awkward, user: MEMBER.id, role: ROLES.moderator, channel: CHANNELS.chat }[type];
  if (awkward && name !== "server") return [...AWKWARD.repeat(200)].slice(0, max / 1.1).join("");
  const suggested =
    option.complete && (await garrison.discord.complete(OWNER, path, { ...soFar, [name]: "" }));
  return suggested?.[0]?.value ?? "1";
}

/** The required options as Discord suggests them, and then with each option in turn made awkward. */
async function callsOf(path: string, { options }: Leaf) {
  const plain = {};
  for (const [name, option] of Object.entries(options))
    if (option.required) plain[name] = await valueFor(path, name, option, plain, false);
  const calls = [plain];
  for (const [name, option] of Object.entries(options))
    if (name !== "server") calls.push({ ...plain, [name]: await valueFor(path, name, option, plain, true) });
  return calls;
}

async function check(call: string, { text, message, modal }: Answer) {
  // TRANSCRIPT=file keeps every reply, for reading them side by side.
  if (process.env.TRANSCRIPT)
    await appendFile(process.env.TRANSCRIPT, `> ${call}\n${text} ${message.buttons}\n`);
  expect(Boolean(text || modal || message.files.length), call).toBe(true);
  expect(
    garrison
      .logged()
      .match(/.*"reference".*/g)
      ?.filter((line) => text.includes(JSON.parse(line).reference)) ?? [],
    call,
  ).toEqual([]);
  expect(text, call).not.toMatch(/\bundefined\b|\bNaN\b|\[object Object\]|Invalid Date/);
}

test.runIf(process.env.THOROUGH).each(leavesOf(catalogueWith().commands))(
  "/%s answers ordinary and awkward input",
  async (path, leaf) => {
    const { discord, foundation } = garrison;
    for (const given of await callsOf(path, leaf)) {
      const call = `/${path} ${JSON.stringify(given, (_, value) => (value.slice ? value.slice(0, 20) : value))}`;
      const answer = await discord.command(OWNER, path, given);
      await check(call, answer);
      if (answer.message.buttons.includes("Confirm") && !UNCONFIRMED.test(path))
        await check("Confirm", await discord.press(OWNER, answer.message, "Confirm"));
      await eventually(async () => expect(await foundation.operations.running()).toEqual([]));
    }
  },
);
