import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { systemClock } from "../../src/core/clock.ts";
import { isListening } from "../../src/core/ports.ts";
import { installPracticeServer } from "../../src/practice/install.ts";
import { openPracticeServer } from "../../src/practice/server.ts";
import { openWebRcon } from "../../src/rcon/webrcon.ts";
import { eventually } from "./eventually.ts";
import { type Scope, tempFolder, thisTest } from "./scope.ts";
import { scriptSupervisor } from "./script-supervisor.ts";

type Switches = Record<string, string | number | boolean>;

/** Tests open consoles of their own, which must not use up Garrison's connection attempts. */
const QUICK = { "practice.bootms": 100, "practice.limits": false };

function readOrEmpty(path: string) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Every command that reached the game over RCON, through all its boots, without end markers and polls of its lists. */
function commandsIn(identityFolder: string) {
  const folder = join(identityFolder, "command_history");
  const lines = readdirSync(folder).flatMap((file) => readOrEmpty(join(folder, file)).split("\n"));
  return lines
    .map((line) => line.replace(/^\[.*?\] \[.*?\] /, ""))
    .filter((line) => !["", "echo .", "playerlist", "bans", "chat.tail 1000"].includes(line));
}

/** A practice server inside the test's own process. It is quick to start, and `game` is at hand. It has no host. */
export async function gameInProcess(switches: Switches = {}, scope: Scope = thisTest) {
  const password = "practice-password";
  const all = { "rcon.port": 0, "rcon.password": password, ...QUICK, "practice.bootms": 0, ...switches };
  const argv = Object.entries(all).flatMap(([name, value]) => [`+${name}`, String(value)]);
  const { game, port } = await openPracticeServer(await tempFolder(scope), argv);
  scope(() => game.emit("exit"));
  const booted = game.boot();
  if (all["practice.bootms"] === 0) await booted;
  return {
    game,
    port,
    password,
    /** What goes under `servers.<name>` in the config. */
    config: { game: "rust", rcon: { port, password } },
    commands: () => commandsIn(game.path()),
  };
}

/** A practice server as a process with its own folder and start script, from the last build. It is not started yet. */
export async function gameProcess(switches: Switches = {}, scope: Scope = thisTest) {
  const install = await installPracticeServer(await tempFolder(scope), { ...QUICK, ...switches });
  const { directory, identity, start, port, password } = install;
  const launch = { name: "by-hand", command: start, directory, rconPort: port, environment: process.env };
  const byHand = scriptSupervisor(launch, systemClock);
  const kill = () =>
    byHand.stop({ quit: async () => false, timeoutMs: 0, signal: new AbortController().signal });
  scope(kill);

  /** Runs a command through a console of the test's own. */
  async function run(command: string) {
    const listener = { onLine() {}, onBadFrame() {} };
    const session = await openWebRcon(
      { host: "127.0.0.1", port, password },
      listener,
      new AbortController().signal,
    );
    return (await session.send(command, 30_000).finally(() => session.close())).text;
  }

  const isUp = () => isListening("127.0.0.1", port);
  const ready = () =>
    eventually(async () => expect(await run("console.tail 500")).toContain("Server startup complete"));
  const rcon = { port, password };
  return {
    ...install,
    ...{ run, kill, isUp, ready },
    config: { game: "rust", rcon, host: { directory, identity, start } },
    /** The same server, for a Garrison that knows nothing of its process. */
    hostless: { game: "rust", rcon },
    boots: () => readOrEmpty(join(directory, "practice-boots.log")).split("\n").length - 1,
    commands: () => commandsIn(join(directory, "server", identity)),
    /** Runs the start script as an owner would, and waits until the game is ready. */
    async startByHand() {
      await byHand.start();
      await ready();
    },
  };
}
