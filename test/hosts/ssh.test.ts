import { execFileSync } from "node:child_process";
import { createHash, generateKeyPairSync, randomBytes } from "node:crypto";
import { once } from "node:events";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import ssh2 from "ssh2";
import { describe, expect, test } from "vitest";
import { HOUR } from "../../src/core/clock.ts";
import { HostAway } from "../../src/hosts/away.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { HAS_OPENSSH, hosted, hostedGarrison, hostOf, sshLogin, unreliableLine } from "../support/hosts.ts";
import { gameProcess } from "../support/practice.ts";
import { tempFolder, thisTest } from "../support/scope.ts";

const over = (ssh: object, directory = "/srv/rust") =>
  hostOf({
    game: "rust",
    rcon: { port: 1, password: "unused" },
    host: { type: "ssh", directory, ssh: { ...ssh } },
  });

describe("a login by password", () => {
  /** A server that knows one password, and offers nothing to whoever has it. */
  async function doorman() {
    const key = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({
      type: "sec1",
      format: "pem",
    });
    const heard: string[] = [];
    const server = new ssh2.Server({ hostKeys: [key] }, (client) => {
      client.on("error", () => undefined);
      client.on("authentication", (attempt) => {
        if (attempt.method !== "password") return attempt.reject(["password"]);
        heard.push(attempt.password);
        return attempt.password === "open sesame" ? attempt.accept() : attempt.reject(["password"]);
      });
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    thisTest(() => server.close());
    const publicKey = (ssh2.utils.parseKey(key) as ssh2.ParsedKey).getPublicSSH();
    const hostKey = `SHA256:${createHash("sha256").update(publicKey).digest("base64").replace("=", "")}`;
    const { port } = server.address() as AddressInfo;
    return { heard, hostKey, login: { host: "127.0.0.1", port, user: "rust", password: "open sesame" } };
  }

  test("is not tried until the host key is the pinned one", async () => {
    const { heard, hostKey, login } = await doorman();
    await expect(over(login).check()).rejects.toThrow(`is not pinned yet. It showed ${hostKey}.`);
    const other = `SHA256:${"A".repeat(43)}`;
    await expect(over({ ...login, hostKey: other }).check()).rejects.toThrow(
      `has changed: it showed ${hostKey}.`,
    );
    expect(heard).toEqual([]);
    await expect(over({ ...login, hostKey: [other, hostKey] }).check()).rejects.toThrow(
      "lets rust in, but offers no SFTP",
    );
    expect(heard).toEqual(["open sesame"]);
  });

  test("that is wrong is a refusal, and no reason to wait for the host", async () => {
    const { hostKey, login } = await doorman();
    const checking = over({ ...login, hostKey, password: "wrong" }).check();
    await expect(checking).rejects.toMatchObject({
      code: "host_failed",
      message: expect.stringContaining("refused the login of rust"),
    });
  });
});

describe.runIf(HAS_OPENSSH)("with OpenSSH", () => {
  test("a key is read however it was saved, and its faults are named", async () => {
    const [{ keyFile, ...login }, folder] = [sshLogin(), await tempFolder()];
    const [key, saved] = [readFileSync(keyFile, "utf8"), join(folder, "key")];
    const check = (more: object) => over({ ...login, ...more }, folder).check();
    await check({ key: key.replaceAll("\n", "\\n") });
    for (const encoding of ["utf8", "utf16le"] as const) {
      writeFileSync(saved, `\uFEFF${key.replaceAll("\n", "  \r\n")}\r\n`, { encoding, mode: 0o600 });
      await check({ keyFile: saved });
    }
    copyFileSync(keyFile, saved);
    execFileSync("ssh-keygen", ["-q", "-p", "-a", "1", "-N", "pass phrase", "-f", saved]);
    await check({ keyFile: saved, passphrase: "pass phrase" });
    await expect(check({ keyFile: saved })).rejects.toThrow("host.ssh.passphrase");
    await expect(check({ keyFile: `${keyFile}.pub` })).rejects.toThrow("It is the public half");
    await expect(check({ keyFile: `${saved}-2` })).rejects.toThrow("cannot be read (ENOENT)");
  });

  test("a login with no shell, and a folder that is not there, are named", async () => {
    const [login, folder] = [sshLogin("sftp"), await tempFolder()];
    await expect(over({ ...login, shell: true }, folder).check()).rejects.toThrow(
      "set host.ssh.shell = false",
    );
    await expect(over(login, join(folder, "typo")).check()).rejects.toThrow("Correct host.directory");
  });

  test("a write that is cut off leaves the old file, and the next call connects again", async () => {
    const [login, folder] = [sshLogin(), await tempFolder()];
    const line = await unreliableLine(login.port);
    const { files } = over({ ...login, port: line.port }, folder);
    await files.write("file", Buffer.from("old"));
    line.bytesLeft = 500_000;
    await expect(files.write("file", randomBytes(4_000_000))).rejects.toBeInstanceOf(HostAway);
    expect(String(await files.read("file", 3))).toBe("old");
    await files.write("file", Buffer.from("new"));
    expect(readdirSync(folder)).toEqual(["file"]);
  });

  test("a program ends with the connection, so that its repeat does not run beside it", async () => {
    const [login, home] = [sshLogin(), await tempFolder()];
    const line = await unreliableLine(login.port);
    const { toolbox } = over({ ...login, port: line.port }, home);
    const run = (script: string) =>
      toolbox.run({ program: "sh", args: ["-c", script], home, timeoutMs: HOUR });
    const first = run("echo $$ > pid.new; mv pid.new pid; exec sleep 600").catch((error) => error);
    await expect.poll(() => existsSync(join(home, "pid"))).toBe(true);
    line.cut();
    expect(await first).toBeInstanceOf(HostAway);
    expect(await run("echo again")).toMatchObject({ exitCode: 0, stdout: "again\n" });
    const stat = `/proc/${readFileSync(join(home, "pid"), "utf8").trim()}/stat`;
    await expect.poll(() => existsSync(stat) && !readFileSync(stat, "utf8").includes(") Z ")).toBe(false);
  });

  test("a game in tmux that ignores its quit is forced", async () => {
    const game = await gameProcess({ "practice.ignorequit": true });
    const { config } = await hosted("ssh", game);
    const { supervisor } = hostOf({
      ...config,
      host: { ...config.host, supervisor: "tmux", service: "rust" },
    });
    await supervisor?.start();
    await game.ready();
    expect(await supervisor?.isRunning()).toBe(true);
    const request = { quit: async () => true, timeoutMs: 100, signal: new AbortController().signal };
    expect(await supervisor?.stop(request)).toBe("forced");
    expect([await supervisor?.isRunning(), await game.isUp()]).toEqual([false, false]);
  });

  async function behindLine() {
    const line = await unreliableLine(sshLogin().port);
    const it = await hostedGarrison("ssh", thisTest, (host) => ({
      ...host,
      ssh: { ...(host.ssh as object), port: line.port },
    }));
    return { ...it, line };
  }

  test.each([0, 700, 2500])(
    "wipe day survives a connection that drops %i bytes into every step",
    async (bytes) => {
      const { line, game, upstream, foundation, perform } = await behindLine();
      const tries = new Map<string, number>();
      foundation.operations.events.on("step", ({ name, phase }) => {
        if (phase === "before") tries.set(name, (tries.get(name) ?? 0) + 1);
        line.bytesLeft = phase === "before" && tries.get(name) === 1 ? bytes : Number.POSITIVE_INFINITY;
      });
      upstream.build(101, { protocol: "2620.275.1", files: [["Bundles/shared.bundle", "101"]] });
      upstream.release(101, { protocol: "2620.275.1" });

      const { outcome } = await perform("update now");
      expect(outcome).toMatch(
        /^succeeded: Installed build 101 with Oxide 2\.0\.101\. Cleared .* Its backup is/,
      );
      expect([...tries].filter(([, count]) => count > 1).map(([name]) => name)).toEqual(
        expect.arrayContaining(["framework", "game", "backup", "stop", "settle", "swap", "seal"]),
      );
      expect([game.boots(), game.read("Bundles/shared.bundle")]).toEqual([2, "101"]);
      const [id] = readdirSync(join(game.directory, ".garrison/operations"));
      const save = "server/main/proceduralmap.3500.1337.274.sav";
      expect(game.read(`.garrison/backups/main/${id}/files/${save}`)).toBe(
        game.read(`.garrison/operations/${id}/aside/${save}`),
      );
      expect(Object.keys(game.programFiles()).filter((path) => path.includes("garrison-partial"))).toEqual(
        [],
      );
    },
  );

  test("while the host is away staff are told, nobody is kicked, and the restart waits", async () => {
    const { line, game, discord, finished } = await behindLine();
    line.down = true;
    line.cut();
    await discord.confirmed(ADMIN, "restart now");
    await expect
      .poll(() => discord.textIn(CHANNELS.staffLog))
      .toContain("Restart of main: waiting for its host");
    expect(game.commands().join("\n")).not.toContain("kickall");
    line.down = false;
    expect(await finished(1)).toMatchObject({ status: "succeeded" });
    expect(game.boots()).toBe(2);
  });
});
