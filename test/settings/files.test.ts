import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { ADMIN, CHANNELS, MODERATOR, ROLES } from "../support/discord/guild.ts";
import { visit } from "../support/discord/visitor.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, installGarrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";

const scope = thisSuite();
const REAL = process.env.REFERENCE_DATA && resolve(process.env.REFERENCE_DATA);
const REAL_SCHEMA = "real/ritsulib-settings/ChooseTheAncient.schema.json";
const KITS =
  '{\r\n\t"Rate (x.y)": 1.0,\r\n\t"Webhook URL": "https://example.com/hunter22",\r\n\t"Owners": [\r\n\t\t76561190000000001,\r\n\t\t76561190000000002\r\n\t],\r\n\t"Ui": { "Shown": true }\r\n}';
let garrison: Garrison;
let directory: string;

const schemaOf = (modId: string, ...entries: object[]) =>
  JSON.stringify({ modId, title: `${modId} page`, sections: [{ id: "s", entries }] });
const fileAt = (path: string) => readFileSync(join(directory, path), "utf8");
const open = (page: string, member = ADMIN, more = {}) =>
  visit(garrison.discord, member, "settings", { page, ...more });

beforeAll(async () => {
  const { game, config } = await gameInProcess({ "practice.framework": "oxide" }, scope);
  directory = game.directory;
  const configs = { Kits: KITS, Furnace: '{"Smelting": {"Speed": 2.0}}', Hidden: "{}" };
  for (const [name, text] of Object.entries(configs)) pluginsOf(game).add({ name, config: text });
  const schemas = [
    { file: "furnace.json", plugin: "Furnace" },
    { file: "loose.json", values: "UserData/Loose.json" },
    { file: "broken.json" },
    ...(REAL ? [{ file: join(REAL, REAL_SCHEMA) }] : []),
  ];
  const installation = await installGarrison(
    {
      servers: { main: { ...config, host: { directory } } },
      staff: {
        admin: { roles: [ROLES.admin], allow: ["*"] },
        reader: { roles: [ROLES.moderator], allow: ["config.view"] },
      },
      settings: { schemas, preferredSource: "schema", plugins: { Hidden: { disabledSources: ["all"] } } },
    },
    scope,
  );
  const speed = { id: "Speed", key: "Smelting.Speed", type: "slider", max: 50 };
  writeIn(installation.folder, "furnace.json", Buffer.from(`\uFEFF${schemaOf("furnace", speed)}`, "utf16le"));
  writeIn(installation.folder, "loose.json", schemaOf("loose", { id: "Loud", type: "toggle" }));
  writeIn(installation.folder, "broken.json", '{\n  "modId" "x"');
  garrison = await runGarrison(installation);
});

test("a plugin's pages come from its chosen sources, and a broken schema costs only itself", async () => {
  expect((await open("plugins")).options()).toEqual(["furnace page", "Kits"]);
  expect((await open("plugins/Hidden")).message.text).toContain("no settings page");
  await eventually(() =>
    expect(garrison.discord.textIn(CHANNELS.staffLog)).toMatch(/broken.json is left out.*line 2, column 11/s),
  );
});

test("a mirrored config is previewed, and changes by its own bytes only", async () => {
  const page = await open("plugins/kits");
  expect(page.message.text).not.toContain("hunter22");
  await page.go("Rate (x.y)");
  expect(await page.enter("Edit", "fast")).toContain("must be a number");
  expect(await page.enter("Edit", "2")).toContain("- 1.0\n+ 2.0");
  expect(fileAt("oxide/config/Kits.json")).toBe(KITS);
  expect(await page.go("Confirm")).toContain("Kits was reloaded");
  await page.go("Ui", "Shown", "Turn off", "Confirm", "Back", "Owners", "#1", "Move down", "Confirm");
  await page.enter("Add", "76561190000000003");
  await page.go("Confirm", "#1", "Remove", "Confirm");
  expect(fileAt("oxide/config/Kits.json")).toBe(
    KITS.replace("1.0", "2.0").replace("true", "false").replace("0002", "0003"),
  );
});

test("a value that changed since its preview is kept, and a reader changes nothing", async () => {
  const change = (value: string, member = ADMIN) =>
    open("plugins/Kits", member, { setting: "Rate (x.y)", value });
  const [first, second] = [await change("3"), await change("4")];
  await first.go("Confirm");
  expect(await second.go("Confirm")).toContain("changed");
  expect(await second.go("Cancel")).toContain("**Rate (x.y)**: `3`");
  expect((await change("5", MODERATOR)).message.text).toContain("config.edit");
  expect(fileAt("oxide/config/Kits.json")).toContain(": 3.0,");
});

test("a schema's entries are bound to keys of a plugin's config, or of a file that is not there yet", async () => {
  await (await open("furnace.interop")).go("Speed", "More", "Confirm");
  expect(fileAt("oxide/config/Furnace.json")).toBe('{"Smelting": {"Speed": 3.0}}');
  const loose = await open("loose.interop");
  await loose.go("Loud", "Turn on");
  expect(existsSync(join(directory, "UserData/Loose.json"))).toBe(false);
  await loose.go("Confirm");
  expect(JSON.parse(fileAt("UserData/Loose.json"))).toEqual({ Loud: true });
});

/** Goes through every sheet and picks every entry. The stand-in refuses whatever is over Discord's limits. */
async function explore(page: Awaited<ReturnType<typeof open>>) {
  const seen: string[] = [];
  const title = () => page.message.body.embeds?.[0]?.title;
  const home = title();
  for (let sheet = 0; sheet === 0 || page.message.buttons.includes("Next"); sheet += 1) {
    if (sheet > 0) await page.go("Next");
    const picker = page.message.controls.find(({ custom_id }) => custom_id?.endsWith(":pick"));
    for (const { label } of picker?.options ?? []) {
      seen.push(label);
      expect(await page.go(label)).not.toContain("went wrong");
      if (title() !== home) await page.go("Back");
    }
  }
  return seen;
}

describe.runIf(REAL)("real files", () => {
  test("a real mod's schema shows every entry, and takes changes", async () => {
    const schema = JSON.parse(readFileSync(join(REAL, REAL_SCHEMA), "utf8"));
    const page = await open(`${schema.modId}.interop`);
    const { entries } = schema.sections[0];
    expect(await explore(page)).toEqual(entries.map(({ label }) => label));
    expect(await page.go(entries[0].label, "More")).toContain(
      `${entries[0].label}**: \`${entries[0].min + 1}\``,
    );
    expect(await page.go(entries.at(-1).label, entries.at(-1).buttonText)).toContain("only the game can do");
  });

  test("every real config is mirrored with all of its keys", async () => {
    const folder = join(REAL, "real/oxide/config");
    for (const name of readdirSync(folder)) {
      const bytes = readFileSync(join(folder, name));
      writeIn(directory, `oxide/config/${name}`, bytes);
      const page = await open(`plugins/${name.replace(".json", "")}`);
      if (/line \d+, column \d+/.test(page.message.text)) expect(() => JSON.parse(String(bytes))).toThrow();
      else
        expect(await explore(page)).toHaveLength(
          Object.keys(JSON.parse(String(bytes).replace("\uFEFF", ""))).length,
        );
    }
  });
});
