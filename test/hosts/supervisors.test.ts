import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { MINUTE, systemClock } from "../../src/core/clock.ts";
import type { RunProgram } from "../../src/core/programs.ts";
import { LocalFiles } from "../../src/hosts/local/files.ts";
import { windowsScriptSupervisor } from "../../src/hosts/local/windows-script.ts";
import { configuredServer } from "../support/connect.ts";
import { gameProcess } from "../support/practice.ts";
import { tempFolder, thisTest } from "../support/scope.ts";

const signal = new AbortController().signal;

async function loopingGame() {
  const game = await gameProcess();
  await writeFile(
    join(game.directory, "start.sh"),
    `#!/bin/sh\nwhile true; do ${game.launchLine} | cat; touch looped; done\n`,
  );
  const quit = () =>
    game.run("quit").then(
      () => true,
      () => true,
    );
  return { ...game, stopRequest: { quit, timeoutMs: MINUTE, signal } };
}

describe("a start script", () => {
  test("is found again by a later Garrison, gets no secret of Garrison's, and is stopped before it can loop", async () => {
    const game = await loopingGame();
    vi.stubEnv("DISCORD_TOKEN", "garrisons-own");
    thisTest(() => vi.unstubAllEnvs());
    const config = {
      ...game.config,
      host: { ...game.config.host, start: 'echo "$DISCORD_TOKEN" > seen; ./start.sh' },
    };
    await configuredServer(config).host?.supervisor?.start();
    await game.ready();

    const { host } = configuredServer(config);
    expect(await host?.supervisor?.isRunning()).toBe(true);
    expect(await host?.supervisor?.stop(game.stopRequest)).toBe("exited");
    expect(await host?.supervisor?.isRunning()).toBe(false);
    expect({ boots: game.boots(), looped: existsSync(join(game.directory, "looped")) }).toEqual({
      boots: 1,
      looped: false,
    });
    expect(String(await host?.files.read("seen", 100))).toBe("\n");
  });

  test("does not mistake a neighbour with the same script name for its own game", async () => {
    const [ours, neighbour] = [await gameProcess(), await gameProcess()];
    await neighbour.startByHand();
    expect(await configuredServer(ours.config).host?.supervisor?.isRunning()).toBe(false);
  });

  test("that is missing or not executable is named", async () => {
    const { config, directory } = await gameProcess();
    const starting = (start: string) =>
      configuredServer({ ...config, host: { directory, start } }).host?.supervisor?.start();
    await writeFile(join(directory, "plain.sh"), "");
    await expect(starting("./absent.sh")).rejects.toThrow("absent.sh does not exist");
    await expect(starting("./plain.sh")).rejects.toThrow("chmod +x");
  });
});

test.runIf(spawnSync("tmux", ["-V"]).status === 0)(
  "tmux runs the game in its session, and leaves other sessions alone",
  async () => {
    const game = await loopingGame();
    vi.stubEnv("TMUX_TMPDIR", await tempFolder());
    vi.stubEnv("TMUX", undefined);
    const tmux = (...args: string[]) => String(spawnSync("tmux", args).stdout);
    thisTest(() => {
      tmux("kill-server");
      vi.unstubAllEnvs();
    });
    tmux("new-session", "-d", "-s", "rust-other", "sleep 600");
    const supervisor = configuredServer({
      ...game.config,
      host: { ...game.config.host, supervisor: "tmux", service: "rust" },
    }).host?.supervisor;
    expect(await supervisor?.isRunning()).toBe(false);
    await supervisor?.start();
    await game.ready();
    expect(await supervisor?.isRunning()).toBe(true);
    expect(await supervisor?.stop(game.stopRequest)).toBe("exited");
    expect({ boots: game.boots(), up: await game.isUp(), sessions: tmux("ls", "-F", "#S") }).toEqual({
      boots: 1,
      up: false,
      sessions: "rust-other\n",
    });
  },
);

const SERVICES = [
  {
    supervisor: "systemd",
    status: (up: boolean) => ({ stdout: `LoadState=loaded\nActiveState=${up ? "active" : "failed"}\n` }),
    missing: { stdout: "LoadState=not-found\nActiveState=inactive\n" },
    calls: ["systemctl --no-ask-password start rust", "systemctl --no-ask-password stop rust"],
  },
  {
    supervisor: "docker",
    status: (up: boolean) => ({ stdout: up ? "restarting\n" : "exited\n" }),
    missing: { exitCode: 1, stderr: "No such container: rust" },
    calls: ["docker start rust", "docker stop -t 60 rust"],
  },
  {
    supervisor: "linuxgsm",
    status: (up: boolean) => ({ exitCode: up ? 0 : 1 }),
    missing: { exitCode: null, stderr: "pgrep was not found" },
    calls: ["/srv/rust start", "/srv/rust stop"],
  },
  {
    supervisor: "windows",
    status: (up: boolean) => ({
      stdout: `TYPE : 10  WIN32_OWN_PROCESS\r\nSTATUS : ${up ? "3  STOP_PENDING" : "1  STOPPED"}\r\n`,
    }),
    missing: { exitCode: 1060, stdout: "The specified service does not exist" },
    calls: ["sc.exe start rust", "sc.exe stop rust"],
  },
];

describe.each(SERVICES)(
  "$supervisor, with a stand-in for its program",
  ({ supervisor, status, missing, calls }) => {
    const through = (run: RunProgram) =>
      configuredServer(
        {
          game: "rust",
          rcon: { port: 1, password: "unused" },
          host: { directory: "/srv", supervisor, service: "rust" },
        },
        { run },
      ).host?.supervisor;
    const result = { exitCode: 0, stdout: "", stderr: "" };

    test("starts and stops the game, which is never told to quit behind its back", async () => {
      const seen: string[] = [];
      const service = through(async (file, args) => {
        if (!args.includes("start") && !args.includes("stop"))
          return { ...result, ...status(seen.length === 1) };
        seen.push([file, ...args].join(" "));
        return result;
      });
      const quit = vi.fn();
      expect(await service?.isRunning()).toBe(false);
      await service?.start();
      expect(await service?.isRunning()).toBe(true);
      await service?.stop({ quit, timeoutMs: MINUTE, signal });
      expect(seen).toEqual(calls);
      expect(quit).not.toHaveBeenCalled();
    });

    test("does not take a failure to answer for a stopped game", async () => {
      await expect(through(async () => ({ ...result, ...missing }))?.isRunning()).rejects.toMatchObject({
        code: "host_failed",
      });
    });
  },
);

test("on Windows, with stand-ins for its programs, a looping batch file is ended before the game quits", async () => {
  const done: string[] = [];
  const images: Record<string, string> = { "pid eq 40": "cmd.exe", "pid eq 41": "RustDedicated.exe" };
  const run: RunProgram = async (file, args) => {
    if (file === "taskkill") done.push(args.join(" "));
    const netstat =
      "  TCP    10.0.0.2:28016   10.0.0.9:5000   HERGESTELLT   7\r\n  TCP    0.0.0.0:28016   0.0.0.0:0   ABHÖREN   41\r\n";
    const stdout =
      {
        netstat,
        powershell: "40\r\n",
        tasklist: images[args[1]] ? `"${images[args[1]]}","41"` : "INFO: none",
      }[file] ?? "";
    return { exitCode: 0, stdout, stderr: "" };
  };
  const launch = {
    name: "main",
    command: "start.bat",
    directory: await tempFolder(),
    rconPort: 28016,
    environment: {},
  };
  const quit = async () => done.push("quit") > 0 && delete images["pid eq 41"];
  expect(
    await windowsScriptSupervisor(launch, { run, clock: systemClock }).stop({
      quit,
      timeoutMs: MINUTE,
      signal,
    }),
  ).toBe("exited");
  expect(done).toEqual(["/f /pid 40", "quit"]);
});

test("a server's files cannot be left by a path or by a linked file", async () => {
  const [root, elsewhere] = [await tempFolder(), await tempFolder()];
  await writeFile(join(elsewhere, "private"), "secret");
  await symlink(join(elsewhere, "private"), join(root, "link"));
  const files = new LocalFiles(root);
  await files.write("a/b/c.txt", Buffer.from("kept"));
  expect(await files.list("a/b")).toMatchObject([{ name: "c.txt", kind: "file", size: 4 }]);
  await expect(files.read("a/b/c.txt", 3)).rejects.toThrow("larger than the limit");
  for (const path of ["link", "../private", join(elsewhere, "private")])
    await expect(files.read(path, 100)).rejects.toThrow("leads out");
});
