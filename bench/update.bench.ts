import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { WebSocket } from "ws";
import { DAY, later, MINUTE, SECOND, systemClock, waitFor } from "../src/core/clock.ts";
import { isListening } from "../src/core/ports.ts";
import { installPracticeServer, type PracticeInstall } from "../src/practice/install.ts";
import { PracticeSteam } from "../src/practice/maintenance/steam.ts";
import { OWNER } from "../test/support/discord/guild.ts";
import type { StandInDiscord } from "../test/support/discord/stand-in.ts";
import { scriptSupervisor } from "../test/support/script-supervisor.ts";
import { type Bench, percentile, timed } from "./support/bench.ts";

const MB = 1024 * 1024;
const CHANGED = 400;
const WORLD = 200 * MB;
const ROUNDS = 3;

const run = promisify(execFile);

interface Rig {
  readonly steam: PracticeSteam;
  readonly game: PracticeInstall;
  readonly discord: StandInDiscord;
  readonly folder: string;
  /** Publishes the next build, in which the first `CHANGED` files differ. */
  publish(): void;
}

function pathOf(index: number): string {
  return `Bundles/${index % 40}/${index}.bundle`;
}

function* filesOf(count: number, bytes: number): Generator<readonly [string, Buffer]> {
  const data = randomBytes(bytes);
  for (let index = 0; index < count; index += 1) yield [pathOf(index), data];
}

async function until(what: string, condition: () => Promise<boolean>): Promise<void> {
  if (!(await waitFor(systemClock, condition, { timeoutMs: 2 * MINUTE, everyMs: 200 })))
    throw new Error(`Gave up waiting for ${what}`);
}

async function rigUp(bench: Bench, count: number, fileBytes: number): Promise<Rig> {
  const folder = await bench.folder();
  const steam = new PracticeSteam(join(folder, "steam"));
  let build = 0;
  const publish = (files = CHANGED): void => {
    build += 1;
    // The dates are within one day and far from any monthly update, so that no build is taken for that.
    const at = later(new Date("2026-01-20"), (build * DAY) / 24);
    steam.publish({
      id: String(build),
      protocol: "2615.274.1",
      at,
      files: filesOf(files, Math.round(fileBytes)),
    });
  };
  publish(count);
  const switches = {
    "practice.bootms": 0,
    "practice.limits": false,
    "practice.savebytes": Math.round(WORLD * bench.scale),
  };
  const game = await installPracticeServer(join(folder, "rust"), switches);
  const { directory, identity, start, port, password } = game;
  steam.installIn(directory);
  await writeFile(join(directory, "start.sh"), `#!/bin/sh\n: > launched\n${game.launchLine}\n`);
  const byHand = scriptSupervisor(
    { name: "by-hand", command: start, directory, rconPort: port, environment: process.env },
    systemClock,
  );
  await byHand.start();
  bench.defer(() =>
    byHand.stop({ quit: async () => false, timeoutMs: 0, signal: new AbortController().signal }),
  );
  await until("the game", () => isListening("127.0.0.1", port));
  const host = { directory, identity, start, steamcmd: steam.program };
  const main = { game: "rust", rcon: { port, password }, host, backups: { keep: 1 } };
  const { discord } = await bench.garrison(await bench.database(), { servers: { main } });
  await until(
    "the save",
    async () =>
      discord.commands.length > 0 && (await discord.command(OWNER, "server save")).text.includes("Saved"),
  );
  return { steam, game, discord, folder, publish };
}

/** From the moment at which the game's socket closes to the first line of its start script. */
async function downtime({ game, discord }: Rig): Promise<number> {
  const socket = new WebSocket(`ws://127.0.0.1:${game.port}/${game.password}`);
  await once(socket, "open");
  const exited = once(socket, "close").then(() => Date.now());
  const { text } = await discord.confirmed(OWNER, "update now", { in: "0" });
  if (!text.includes("It is operation")) throw new Error(text);
  const exitedAt = await exited;
  await systemClock.sleep(SECOND);
  let shown = "";
  await until("the update", async () => {
    shown = (await discord.command(OWNER, "operations show")).text;
    return !shown.includes("under way");
  });
  if (!shown.includes(`changes ${CHANGED + 3} files`) || !shown.includes(": done")) throw new Error(shown);
  return (await stat(join(game.directory, "launched"))).mtimeMs - exitedAt;
}

/** What an updater that works while the game is down does. It neither validates nor waits for the disk. */
async function copyAllThenUpdate({ steam, folder }: Rig, directory: string): Promise<number> {
  const backup = join(folder, "copy");
  const ms = await timed(async () => {
    await run("cp", ["-a", directory, backup]);
    await run(steam.program, ["+force_install_dir", directory, "+app_update", "258550", "+quit"]);
  });
  await rm(backup, { recursive: true });
  return ms;
}

/** Two renames for each changed file, one after another. */
function bareRenames(directory: string): Promise<number> {
  return timed(async () => {
    for (const path of Array.from({ length: CHANGED }, (_, index) => join(directory, pathOf(index)))) {
      await rename(path, `${path}.old`);
      await rename(`${path}.old`, path);
    }
  });
}

async function downtimes(rig: Rig, beforeEach?: () => Promise<void>): Promise<number> {
  const samples: number[] = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    rig.publish();
    await beforeEach?.();
    await run("sync");
    samples.push(await downtime(rig));
  }
  return percentile(samples, 0.5);
}

export default async function update(bench: Bench): Promise<void> {
  const small = await downtimes(await rigUp(bench, 500, (MB / 10) * bench.scale));
  await bench.cleanUp();

  const rig = await rigUp(bench, 2000, MB * bench.scale);
  const plain = join(rig.folder, "plain");
  await run("cp", ["-a", rig.game.directory, plain]);
  const baselines: number[] = [];
  const full = await downtimes(rig, async () => {
    await run("sync");
    baselines.push(await copyAllThenUpdate(rig, plain));
  });
  const baseline = percentile(baselines, 0.5);
  bench.report("copy all, then update: 2,000 files of 1 MB, 400 changed, a 200 MB world", baseline, "ms");
  bench.report("800 bare renames", await bareRenames(plain), "ms");
  bench.report("Garrison, from the game's exit to its launch", full, "ms");
  bench.report("ratio", full / baseline, "×", { atMost: 1 / 20 });
  bench.report("the same for an install of a fortieth the size, with as many files changed", small, "ms");
  bench.report("the large install against the small", full / small, "×", { atMost: 1.5 });
}
