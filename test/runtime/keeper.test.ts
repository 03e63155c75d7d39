import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { create } from "tar";
import { expect, test } from "vitest";
import { releaseSchema } from "../../src/self-update/stage.ts";
import { cli, spawnCli } from "../support/cli.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { installGarrison, untilReady } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { tempFolder, thisTest } from "../support/scope.ts";

test("a changed config is applied between operations, and a bad one is refused while the old one stays", async () => {
  const [main, added] = [await gameInProcess(), await gameInProcess()];
  const installation = await installGarrison({ servers: { main: main.config } });
  const { discord, configure } = installation;
  const garrison = spawnCli(installation, ["start"]);
  await untilReady(await garrison.url());
  const starts = () => garrison.output.stdout.match(/Connected to Discord/g)?.length;
  const staffLog = () => discord.textIn(CHANNELS.staffLog);

  await configure({ servers: { main: { ...main.config, gmae: "rust" } } });
  await expect.poll(staffLog).toMatch(/config was refused.*gmae: is not a known key/s);
  await writeFile(join(installation.folder, "garrison.toml"), "");
  await expect.poll(staffLog).toContain("It has no servers");
  await configure({ servers: { main: main.config }, http: { port: added.port } });
  await expect.poll(staffLog).toContain("another program has that port");
  await expect.poll(starts).toBe(2);

  await discord.confirmed(ADMIN, "restart now", { in: "5m" });
  await configure({ servers: { main: main.config, added: added.config } });
  await expect.poll(() => garrison.output.stdout).toContain("is applied once no operation");
  await discord.command(ADMIN, "restart cancel");
  await expect.poll(starts).toBe(3);
  expect((await discord.command(MEMBER, "status")).text).toContain("2 of 2 servers online");
});

/** A release whose command line does as the test says. It has no dependencies, so npm contacts nobody. */
async function releaseSource(behaviour: { check: number; start: number; sha256?: string }) {
  const folder = await tempFolder();
  const cliFolder = join(folder, "package", "dist", "src", "cli");
  await mkdir(cliFolder, { recursive: true });
  await writeFile(
    join(folder, "package", "package.json"),
    JSON.stringify({ name: "garrison", version: "9.0.0", type: "module" }),
  );
  await writeFile(
    join(cliFolder, "main.js"),
    'import { garrison } from "./entry.js"; process.exit(await garrison(process.argv.slice(2)));',
  );
  await writeFile(
    join(cliFolder, "entry.js"),
    `export async function garrison([word]) {
      console.log(word === "--version" ? "9.0.0" : "the new version ran " + word + " in process " + process.pid);
      return ${JSON.stringify(behaviour)}[word] ?? 0;
    }`,
  );
  const tarball = await buffer(create({ cwd: folder, gzip: true }, ["package"]));
  const sha256 = behaviour.sha256 ?? createHash("sha256").update(tarball).digest("hex");
  const server = createServer(({ url }, response) =>
    response.end(
      url === "/latest"
        ? JSON.stringify({ version: "9.0.0", url: `${origin}/garrison.tgz`, sha256 })
        : tarball,
    ),
  ).listen(0, "127.0.0.1");
  await once(server, "listening");
  thisTest(() => server.close());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const installation = await installGarrison({ selfUpdate: { source: `${origin}/latest` } });
  Object.assign(installation.variables, {
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
    npm_config_cache: join(folder, "cache"),
  });
  return installation;
}

test.runIf(process.env.THOROUGH)(
  "a release is verified, checked and backed up for, then takes over the process and every later call",
  async () => {
    const installation = await releaseSource({ check: 0, start: 0 });
    const garrison = spawnCli(installation, ["start"]);
    expect(await garrison.ended).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`ran start in process ${garrison.child.pid}`),
    });
    expect(await readdir(join(installation.folder, "data"))).toContainEqual(
      expect.stringContaining("before-9.0.0"),
    );
    expect((await cli(installation, "token", "list")).stdout).toContain("the new version ran token");
  },
);

test.runIf(process.env.THOROUGH).each([
  ["a wrong checksum", { check: 0, start: 0, sha256: "0".repeat(64) }, "does not have the SHA-256"],
  ["a failed check", { check: 1, start: 0 }, "It refuses this config or database"],
  ["a failed start", { check: 0, start: 1 }, "It did not start"],
])("after %s, the running version stays", async (_, behaviour, cause) => {
  const installation = await releaseSource(behaviour);
  spawnCli(installation, ["start"]);
  await expect.poll(() => installation.discord.textIn(CHANNELS.staffLog)).toContain(cause);
  expect((await cli(installation, "run", "/help")).stdout).toContain("/status");
});

test("a GitHub release is read, and one without a checksum or over plain HTTP is not", () => {
  const asset = {
    name: "garrison-1.2.3.tgz",
    browser_download_url: "https://example.com/g.tgz",
    digest: `sha256:${"a".repeat(64)}`,
  };
  const read = (changes: object) =>
    releaseSchema.safeParse({ tag_name: "v1.2.3", assets: [{ ...asset, ...changes }] }).data;
  expect(read({})).toEqual({ version: "1.2.3", url: asset.browser_download_url, sha256: "a".repeat(64) });
  expect([read({ digest: null }), read({ browser_download_url: "http://example.com/g.tgz" })]).toEqual([
    undefined,
    undefined,
  ]);
});
