import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Refusal } from "../../src/core/refusal.ts";
import { editLines, readLines, SERVER_CFG } from "../../src/formats/line-settings.ts";
import { refusalFor } from "../../src/hosts/pterodactyl/api.ts";
import { decodeValue, encodeValue, faultOf } from "../../src/hosts/pterodactyl/startup.ts";
import { parseProcesses } from "../../src/hosts/ssh/machine.ts";
import { shellWord } from "../../src/hosts/ssh/shell.ts";
import { cli } from "../support/cli.ts";
import { configuredServer } from "../support/connect.ts";
import { installGarrison } from "../support/garrison.ts";
import { HAS_OPENSSH, hosted, sshLogin } from "../support/hosts.ts";
import { gameProcess } from "../support/practice.ts";

const SERVER = { game: "rust", rcon: { port: 1, password: "unused" } };
const ssh = { host: "127.0.0.1", user: "rust", password: "secret" };
const pterodactyl = { url: "http://127.0.0.1:1", apiKey: "ptlc_key", server: "1a7ce997" };
const remote = { type: "ssh", directory: "/srv/rust", ssh };

test.each([
  [{}, "host.directory: is missing"],
  [{ type: "ssh", directory: "/a" }, "host.ssh: is missing"],
  [{ directory: "/a", ssh }, 'host.ssh: is used only with type = "ssh"'],
  [{ ...remote, directory: "rust" }, "host.directory: must start with /"],
  [{ ...remote, ssh: { host: "127.0.0.1", user: "rust" } }, "Give a keyFile, a key or a password"],
  [{ ...remote, ssh: { ...ssh, hostKey: "ssh-ed25519 AAAA" } }, "must be a fingerprint"],
  [
    { ...remote, start: "./start.sh", ssh: { ...ssh, shell: false } },
    "host.start: is not used, because ssh.shell is false",
  ],
  [{ ...remote, start: "./start.sh", sudo: true }, "host.sudo: is used only with"],
  [{ type: "pterodactyl", pterodactyl, start: "./start.sh" }, "because the panel runs the game"],
  [
    { type: "pterodactyl", pterodactyl: { ...pterodactyl, server: "../admin" } },
    "must be the id after /server/",
  ],
])("the host %j is refused", (host, words) => {
  expect(() => configuredServer({ ...SERVER, host })).toThrow(words);
});

test("sudo goes before the commands that need it", async () => {
  const lines: string[] = [];
  const run = async (program: string, args: readonly string[]) => {
    lines.push([program, ...args].join(" "));
    return { exitCode: 0, stdout: "LoadState=loaded\nActiveState=active\n", stderr: "" };
  };
  const host = { directory: "/a", supervisor: "systemd", service: "rust", sudo: true };
  const supervisor = configuredServer({ ...SERVER, host }, { run }).host?.supervisor;
  await supervisor?.start();
  await supervisor?.isRunning();
  expect(lines).toEqual([
    "sudo -n systemctl --no-ask-password start rust",
    expect.stringMatching(/^systemctl show/),
  ]);
});

describe("garrison check", () => {
  async function check(servers: Record<string, object>) {
    const { folder, variables } = await installGarrison({ servers } as never);
    return cli({ folder, variables: { DATABASE_URL: variables.DATABASE_URL ?? "" } }, "check");
  }

  test("tests a panel, and warns of what it cannot promise", async () => {
    const { config, start, panel } = await hosted("pterodactyl", await gameProcess());
    await start();
    const { code, stdout } = await check({
      good: config,
      key: { ...config, host: panel?.host({ apiKey: "ptlc_mistyped" }) },
      world: { ...config, host: { ...config.host, identity: "rust" } },
    });
    expect(stdout).toContain("ok      Host of good: The game in /home/container is running.");
    expect(stdout).toContain(
      "warning Host of good: The panel installs the latest build and framework at every start",
    );
    expect(stdout).toMatch(/fault {3}Host of key: .*Check host\.pterodactyl\.apiKey/);
    expect(stdout).toMatch(/fault {3}Host of world: .*Set host\.identity to main\./);
    expect([code, stdout.includes("ptlc_")]).toEqual([1, false]);
  });

  test.runIf(HAS_OPENSSH)(
    "shows the host key to pin, and finds a game that was started by hand",
    async () => {
      const game = await gameProcess();
      await game.startByHand();
      const { config } = await hosted("ssh", game);
      const { hostKey, ...unpinned } = sshLogin();
      const { stdout } = await check({
        good: config,
        fresh: { ...config, host: { ...config.host, ssh: unpinned } },
        rented: (await hosted("sftp", game)).config,
      });
      expect(stdout).toContain(`ok      Host of good: The game in ${game.directory} is running.`);
      expect(stdout).toContain(`is not pinned yet. It showed ${hostKey.split(" ")[1]}.`);
      expect(stdout).toMatch(/ok {6}Host of rented: .*\nwarning Host of rented: Its host offers only SFTP/);
    },
  );
});

describe("any text", () => {
  const signs = fc.string({ unit: fc.constantFrom(..."ab%25C0An\"'\\$`&;:() \n\r*é世") });

  test("reaches a shell as one word", () => {
    const words = fc.sample(signs);
    const { stdout } = spawnSync("sh", {
      input: `printf '%s\\0' ${words.map(shellWord).join(" ")}`,
      encoding: "utf8",
    });
    expect(stdout.split("\0").slice(0, -1)).toEqual(words);
  });

  test("that a panel's variable may take stays text in its launch line", () => {
    const variable = { server_value: "", default_value: "", is_editable: true, rules: [] };
    const taken = (env_variable: string) =>
      fc.sample(signs, 2000).filter((value) => value && !faultOf({ ...variable, env_variable }, value));
    const [names, urls] = [taken("HOSTNAME"), taken("MAP_URL")];
    const line = [...names.map((name) => `"${name}"`), ...urls].join(" ");
    const { stdout } = spawnSync("sh", { input: `printf '%s\\0' ${line}`, encoding: "utf8" });
    expect(stdout.split("\0").slice(0, -1)).toEqual([...names, ...urls]);
    expect(Math.min(names.length, urls.length)).toBeGreaterThan(20);
  });

  test("in a panel's variable comes back as it was", () => {
    fc.assert(
      fc.property(signs, (value) => {
        const text = editLines("", SERVER_CFG, { "server.hostname": encodeValue(value) });
        expect(decodeValue(readLines(text, SERVER_CFG).get("server.hostname") ?? "?")).toBe(value);
      }),
    );
  });

  test("from a panel is a refusal, and in a process's arguments is no process", () => {
    fc.assert(
      fc.property(fc.oneof(signs, fc.json()), fc.integer({ min: 300, max: 599 }), (text, status) => {
        expect(refusalFor("The panel", "GET /", status, text)).toBeInstanceOf(Refusal);
        const word = `${text}\n9/stat:9 (x) S 1`;
        const found = parseProcesses(`7/stat:7 (${text}) S 3 7\n\x007/cmdline:${word}\0`);
        expect(found).toEqual([{ pid: 7, parent: 3, argv: [word], cwd: undefined, environment: [] }]);
      }),
    );
  });
});
