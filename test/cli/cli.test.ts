import { existsSync } from "node:fs";
import { readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { freePort } from "../../src/core/ports.ts";
import { tokens } from "../../src/db/schema/tokens.ts";
import { cli, spawnCli } from "../support/cli.ts";
import { CHANNELS, ROLES } from "../support/discord/guild.ts";
import { installGarrison, runGarrison } from "../support/garrison.ts";
import { gameInProcess, gameProcess } from "../support/practice.ts";
import { tempFolder } from "../support/scope.ts";

test("with no config, the demo runs piped commands to their end, says how to go real, and leaves nothing", async () => {
  const folder = await tempFolder();
  const variables = { DATABASE_URL: "postgres://127.0.0.1:1/must-not-be-used" };
  const { code, stdout } = await spawnCli(
    { folder, variables },
    [],
    "/players\n/restart now in:3 reason:a test\nconfirm\n",
  ).ended;
  expect(stdout).toContain("npm start -- init");
  expect(stdout).toMatch(
    /Practice: \d+ players.*\[Confirm\] \[Cancel\].*in game │ .*\(a test\).*#staff-log │ Practice is back up/s,
  );
  expect({ code, data: existsSync(join(folder, "data")) }).toEqual({ code: 0, data: false });
});

test("init writes a config that needs only its secrets, and never overwrites one", async () => {
  const { variables } = await installGarrison({});
  const place = { folder: await tempFolder(), variables: { DATABASE_URL: variables.DATABASE_URL } };
  const { port, password } = await gameInProcess();
  expect((await cli(place, "init")).code).toBe(0);
  expect((await stat(join(place.folder, ".env"))).mode & 0o777).toBe(0o600);
  expect(await cli(place, "init")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("exists already"),
  });
  expect(await cli(place, "check")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("needs the variable MAIN_RCON_PASSWORD"),
  });

  const path = join(place.folder, "garrison.toml");
  await writeFile(path, (await readFile(path, "utf8")).replace("port = 28016", `port = ${port}`));
  await writeFile(join(place.folder, ".env"), `MAIN_RCON_PASSWORD=${password}\n`);
  expect(await cli(place, "check")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("answers, with 0 players"),
  });
});

test("check says how to mend each fault, without a login", async () => {
  const [good, stopped] = [await gameInProcess(), await gameProcess()];
  const installation = await installGarrison({
    staff: { admin: { roles: ["100000000000000077"], allow: ["*"] } },
    servers: {
      good: { ...good.config, channels: { chat: "100000000000000088" } },
      locked: { game: "rust", rcon: { port: good.port, password: "wrong-password" } },
      stopped: stopped.config,
      lost: {
        game: "rust",
        rcon: { port: await freePort(), password: "password" },
        host: { directory: "nowhere" },
      },
    },
  });
  installation.discord.botPermissions &= ~16_384n;
  const { code, stdout } = await cli(installation, "check");
  for (const line of [
    /^ok +Database: Postgres is up to date/m,
    /^ok +RCON of good/m,
    /^fault +Staff group admin: The guild has no role 100000000000000077/m,
    new RegExp(`^fault +Channel ${CHANNELS.staffLog}: Give the bot Embed Links`, "m"),
    /^fault +Channel 100000000000000088: The bot cannot see it/m,
    /^fault +RCON of locked: locked refused the RCON password/m,
    /^fault +RCON of stopped: .* Check that the game is running with RCON on 127/m,
    /^ok +Host of stopped: .* is stopped/m,
    /^fault +Host of lost: .*nowhere is not a folder/m,
  ]) {
    expect(stdout).toMatch(line);
  }
  expect({ code, logins: installation.discord.logins }).toEqual({ code: 1, logins: [] });
});

test.runIf(process.env.THOROUGH)(
  "run drives the running Garrison, which needs no Discord and leaves the game running when it stops",
  async () => {
    const game = await gameProcess();
    const installation = await installGarrison({ servers: { main: game.config } });
    delete installation.variables.DISCORD_TOKEN;
    expect(await cli(installation, "run", "/status")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("No Garrison is running"),
    });
    const garrison = spawnCli(installation, []);
    await garrison.url();
    expect((await cli(installation, "run", "/server start")).code).toBe(0);
    await expect.poll(() => garrison.output.stdout).toContain("main is up.");

    expect(await cli(installation, "run", "/restart now in:1h")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Add --yes"),
    });
    expect(await cli(installation, "run", "/restart now in:1h", "--yes")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("main restarts in"),
    });
    const refused = await cli(installation, "run", "/restart now", "--yes", "--json");
    expect([refused.code, JSON.parse(refused.stdout).error]).toEqual([1, "busy"]);
    expect((await garrison.stop()).code).toBe(0);
    expect(await game.isUp()).toBe(true);
  },
);

test("a token has its group's rights over HTTP, is stored hashed, and can be revoked", async () => {
  const main = await gameInProcess();
  const staff = { talkers: { roles: [ROLES.moderator], allow: ["server.say"] } };
  const installation = await installGarrison({ staff, servers: { main: main.config } });
  const token = (await cli(installation, "token", "create", "website", "--group", "talkers")).stdout.trim();
  const { url, foundation } = await runGarrison(installation);
  const post = async (body: unknown, bearer = token, key = String(Math.random())) => {
    const headers = {
      authorization: `Bearer ${bearer}`,
      "content-type": "application/json",
      "idempotency-key": key,
    };
    const response = await fetch(`${url}/v1/commands`, {
      method: "POST",
      headers,
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json()) };
  };

  expect(await post({ command: "/say Hello" }, token, "once")).toMatchObject({
    status: 200,
    text: "main: Said.",
  });
  expect(await post({ command: "/say Hello" }, token, "once")).toMatchObject({
    status: 409,
    error: "duplicate",
  });
  expect(main.commands().filter((line) => line === "say Hello")).toHaveLength(1);
  expect(await post({ command: "/restart now", confirm: true })).toMatchObject({
    status: 403,
    error: "forbidden",
  });
  expect(await post({ command: "/status" }, "gar_guessed")).toMatchObject({
    status: 401,
    error: "unauthorized",
  });
  for (const body of ["{", { command: 7 }, {}])
    expect(await post(body)).toMatchObject({ status: 400, message: expect.any(String) });
  expect(JSON.stringify(await foundation.db.select().from(tokens))).not.toContain(token.slice(4));

  expect((await cli(installation, "token", "list")).stdout).toMatch(/^website\ttalkers\t/);
  await cli(installation, "token", "revoke", "website");
  expect(await post({ command: "/status" })).toMatchObject({ status: 401 });
});
