import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadEnvironment } from "../../src/config/environment.ts";
import { loadConfig } from "../../src/config/load.ts";
import { parseEnvFile, withVariables } from "../../src/formats/env-file.ts";
import { readStartScript } from "../../src/formats/start-script.ts";
import { cli, spawnCli } from "../support/cli.ts";
import { BOT, CHANNELS, channelJson, GUILD, ROLES, TOKEN } from "../support/discord/guild.ts";
import { installGarrison } from "../support/garrison.ts";
import { gameProcess } from "../support/practice.ts";
import { tempFolder } from "../support/scope.ts";

test("answering init's questions gives a Garrison that passes its check, with its secrets in .env alone", async () => {
  const { discord, variables } = await installGarrison({});
  discord.route("GET /users/@me/guilds", () => [
    { id: "100000000000000099", name: "Elsewhere" },
    { id: GUILD, name: "Test Community" },
  ]);
  discord.route("GET /guilds/:id/channels", () => [
    { id: "1", type: 2, name: "voice" },
    ...Object.values(CHANNELS).map(channelJson),
  ]);
  discord.route("GET /guilds/:id/roles", () =>
    Object.entries(ROLES).map(([name, id]) => ({ id, name, managed: name === "bot" })),
  );
  const game = await gameProcess();
  await game.startByHand();
  const place = {
    folder: await tempFolder(),
    variables: { DISCORD_API_URL: discord.apiUrl, DATABASE_URL: variables.DATABASE_URL },
  };

  const answers = [
    "a.wrong.token",
    TOKEN,
    "2",
    "9",
    "1",
    "#announcements",
    "",
    "admin",
    "2",
    "nowhere.sh",
    join(game.directory, "start.sh"),
  ];
  const { code, stdout } = await spawnCli(place, ["init", "--ask"], answers.join("\n")).ended;
  expect(code).toBe(0);
  expect(stdout).toMatch(
    new RegExp(
      `refused the bot token.*client_id=${BOT}.*Type a number from 1 to 3.*does not exist.*Found RCON port ${game.port}`,
      "s",
    ),
  );
  const { config } = await loadConfig(await loadEnvironment(place.folder, {}));
  expect(config.discord).toMatchObject({ guildId: GUILD, channels: { ...CHANNELS, chat: undefined } });
  expect(Object.fromEntries(config.staff)).toMatchObject({
    admin: { roles: [ROLES.admin] },
    moderator: { roles: [ROLES.moderator] },
  });
  const visible = stdout + (await readFile(join(place.folder, "garrison.toml"), "utf8"));
  for (const secret of [TOKEN, game.password]) expect(visible).not.toContain(secret);
  expect(await cli(place, "check")).toMatchObject({ code: 0, stdout: expect.stringContaining("is running") });
});

test("a LinuxGSM server is read from its config's layers, and --all writes a config that loads", async () => {
  const [folder, home] = [await tempFolder(), await tempFolder()];
  const configs = join(home, "lgsm", "config-lgsm", "rustserver");
  await mkdir(configs, { recursive: true });
  await writeFile(join(home, "rustserver"), "#!/bin/bash\n");
  await writeFile(
    join(configs, "_default.cfg"),
    'rconport="28016"\nrconpassword="CHANGE_ME"\nstartparameters="+rcon.port ${rconport}"\n',
  );
  await writeFile(join(configs, "secrets-rustserver.cfg"), 'rconpassword="the-real-one"\n');
  await spawnCli({ folder }, ["init", "--ask", "--all"], `\n${join(home, "rustserver")}\n`).ended;
  expect((await loadConfig(await loadEnvironment(folder, {}))).config.servers.get("main")).toMatchObject({
    rcon: { port: 28016, password: "the-real-one" },
    host: { supervisor: "linuxgsm", service: "rustserver", identity: "rustserver" },
  });
});

test.each([
  [
    '#!/bin/sh\n# +rcon.port 1\nPASS="p4ss-word"\n./RustDedicated \\\n +rcon.port ${PORT:-28016} +rcon.password "$PASS" +server.identity \'my world\'',
    28016,
    "p4ss-word",
    "my world",
  ],
  [
    '@echo off\r\nREM +rcon.port 1\r\nset "Id=main"\r\nRustDedicated.exe ^\r\n+RCON.Port 28017 -rcon.password abc +server.identity "%ID%" +rcon.port 2',
    28017,
    "abc",
    "main",
  ],
  [
    './RustDedicated +server.port 28015 +rcon.password "$(cat secret)" +server.identity $UNSET',
    28015,
    undefined,
    undefined,
  ],
])("a start script is read without being run: %#", (script, port, password, identity) => {
  expect(readStartScript(script)).toEqual({ port, password, identity, webRcon: true });
});

test("any text can be read as a start script", () => {
  const piece = fc.constantFrom(
    " +rcon.port ",
    " +rcon.password ",
    "A=",
    "$A",
    "${",
    "}",
    "%",
    '"',
    "'",
    "\\\n",
    "\n",
    "1",
    "set ",
  );
  fc.assert(fc.property(fc.string({ unit: piece }), (text) => (readStartScript(text).port ?? 1) > 0));
});

test("a secret that is written to .env reads back, and the old value is not lost", () => {
  const value = fc.string({ minLength: 1 }).filter((text) => !text.includes("'"));
  fc.assert(
    fc.property(value, (A) => {
      const written = withVariables("A=old\r\nB=kept", { A, C: A });
      expect(parseEnvFile(written, ".env")).toEqual({ A, B: "kept", C: A });
      expect(written).toContain("# A=old\r\n");
    }),
  );
});
