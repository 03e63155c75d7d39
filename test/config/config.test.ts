import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadEnvironment } from "../../src/config/environment.ts";
import { loadConfig } from "../../src/config/load.ts";
import { parseEnvFile } from "../../src/formats/env-file.ts";
import { encodeText } from "../../src/formats/text-file.ts";
import { tempFolder } from "../support/scope.ts";

const SERVER =
  '[servers.main]\ngame = "rust"\nname = "Größe"\n[servers.main.rcon]\nport = 28016\npassword = "${PASSWORD}"\n';

async function load(toml: string | Buffer, env: string | Buffer = "PASSWORD=from-the-file", real = {}) {
  const folder = await tempFolder();
  await writeFile(join(folder, "garrison.toml"), toml);
  await writeFile(join(folder, ".env"), env);
  return loadConfig(await loadEnvironment(folder, real));
}

describe("garrison.toml", () => {
  test("a server needs only its game and RCON, and the real environment wins", async () => {
    const { config } = await load(SERVER, undefined, { PASSWORD: "from-the-shell" });
    expect(config.servers.get("main")).toMatchObject({
      rcon: { host: "127.0.0.1", password: "from-the-shell" },
      restart: { countdown: 300_000, skipWhenEmpty: false },
    });
  });

  test.each([
    ["utf-8", true],
    ["utf-16le", true],
    ["utf-16le", false],
    ["utf-16be", true],
  ] as const)("both files read alike as %s with CRLF (mark: %s)", async (encoding, bom) => {
    const saved = (text: string) => encodeText({ text: text.replaceAll("\n", "\r\n"), encoding, bom });
    const { config } = await load(saved(SERVER), saved("PASSWORD=from-the-file\n"));
    expect(config).toEqual((await load(SERVER)).config);
  });

  test("a Discord id without quotes is exact, and a key's case does not matter", async () => {
    const { config, warnings } = await load(
      "[Discord]\nguild_id = 100000000000000017\n[staff.a]\nroles = [100000000000000033]",
    );
    expect([config.discord.guildId, config.staff.get("a")?.roles]).toEqual([
      "100000000000000017",
      ["100000000000000033"],
    ]);
    expect(warnings.join()).toContain('Discord.guild_id: was read as "guildId"');
  });

  test.each([
    [
      `${SERVER}prot = 1`,
      /garrison\.toml:7: servers\.main\.rcon\.prot: is not a known key\. Did you mean "port"\?/,
    ],
    [
      `${SERVER}[servers.main.host]\ndirectory = "C:\\Users\\rust"`,
      /:8: servers\.main\.host\.directory: a backslash .* single quotes/,
    ],
    [
      `${SERVER}[servers.main.host]\ndirectory = "C:\\rust\\new"`,
      /:8: servers\.main\.host\.directory: a backslash .* single quotes/,
    ],
    [`${SERVER}[servers.main.host]\ndirectory = "/a"\nsupervisor = "systemd"`, /host\.service: is missing/],
    [
      `${SERVER}[servers.main.restart]\ndaily = ["25:00"]`,
      /:8: servers\.main\.restart\.daily\[0\]: must be a 24-hour time/,
    ],
    [`timezone = "Europe/Berlni"\n${SERVER}`, /:1: timezone: .* Did you mean "Europe\/Berlin"\?/],
    [`${SERVER}[staff.mods]\nservers = ["mian"]`, /:8: staff\.mods\.servers\[0\]: .* Did you mean "main"\?/],
    [SERVER.replace("PASSWORD", "UNSET"), /:6: servers\.main\.rcon\.password: needs the variable UNSET/],
    [SERVER.replace("${PASSWORD}", "has a space"), /password: holds a character that WebRCON cannot carry/],
    [SERVER.replace('"rust"', "rust"), /:2: servers\.main\.game: text must be in quotes/],
    [Buffer.from(SERVER, "latin1"), /:3: this line is not UTF-8/],
  ])("a fault is named with its place: %#", async (toml, message) => {
    await expect(load(toml)).rejects.toThrow(message);
  });

  test("a mistyped permission is a warning", async () => {
    const { warnings } = await load('[staff.mods]\ndeny = ["restart.strat"]');
    expect(warnings).toEqual([
      expect.stringContaining('matches no permission. Did you mean "restart.start"?'),
    ]);
  });
});

describe(".env", () => {
  test.each([
    ["A=b # why", "b"],
    ["export A = 'b#c'", "b#c"],
    ['A="C:\\new\\rust"', "C:\\new\\rust"],
    ["A=b=c==", "b=c=="],
  ])("%s", (line, value) => expect(parseEnvFile(line, ".env")).toEqual({ A: value }));

  test.each(["A=hunter#2", "A='hunter", "A hunter", "A=“hunter”"])(
    "%s is refused without being quoted",
    (line) => {
      expect(() => parseEnvFile(`\n${line}`, ".env")).toThrow(/^\.env:2: (?!.*hunter)/);
    },
  );

  test("any value in single quotes comes through whole", () => {
    const value = fc.string().filter((text) => !text.includes("'"));
    fc.assert(
      fc.property(value, (text) => void expect(parseEnvFile(`A='${text}'`, ".env")).toEqual({ A: text })),
    );
  });
});
