import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { throwawayFolder } from "../../src/cli/demo/stage.ts";
import { MINUTE, systemClock, waitFor } from "../../src/core/clock.ts";
import { packagePath } from "../../src/core/package.ts";
import { freePort } from "../../src/core/ports.ts";
import { Database } from "../../src/db/database.ts";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { formatKey, formatValue } from "../../src/formats/toml/stringify.ts";
import { CHANNELS, GUILD, TOKEN } from "../../test/support/discord/guild.ts";
import { StandInDiscord } from "../../test/support/discord/stand-in.ts";

/** With BENCH_PROFILE=folder, each Garrison leaves a processor profile there. */
const PROFILING = process.env.BENCH_PROFILE
  ? ["--cpu-prof", `--cpu-prof-dir=${process.env.BENCH_PROFILE}`]
  : [];

export interface RunningGarrison {
  readonly url: string;
  readonly process: ChildProcess;
  readonly discord: StandInDiscord;
  stop(): Promise<void>;
}

export function percentile(samples: readonly number[], fraction: number): number {
  return (
    samples.toSorted((a, b) => a - b)[Math.min(samples.length - 1, Math.floor(samples.length * fraction))] ??
    Number.NaN
  );
}

/** Milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** What one benchmark sets up and reports. Everything that it starts is stopped when the benchmark ends. */
export class Bench {
  /** Shrinks data sets for a quick look: BENCH_SCALE=0.1. Published figures are measured at 1. */
  readonly scale: number = Number(process.env.BENCH_SCALE ?? 1);
  readonly #cleanUps: (() => unknown)[] = [];

  defer(cleanUp: () => unknown): void {
    this.#cleanUps.push(cleanUp);
  }

  async cleanUp(): Promise<void> {
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) await cleanUp();
  }

  report(
    what: string,
    value: number,
    unit: string,
    target?: { readonly atMost: number } | { readonly atLeast: number },
  ): void {
    const met = target && ("atMost" in target ? value <= target.atMost : value >= target.atLeast);
    const goal = target && ("atMost" in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`);
    const figure = value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
    console.log(
      `  ${what}: ${figure} ${unit}${target ? ` (target ${goal}: ${met ? "met" : "MISSED"})` : ""}`,
    );
  }

  async folder(): Promise<string> {
    const folder = await throwawayFolder("garrison-bench-");
    this.defer(() => rm(folder, { recursive: true, force: true }));
    return folder;
  }

  /** A migrated embedded Postgres with its usual settings, fsync included. */
  async database(): Promise<Database> {
    const folder = await this.folder();
    const database = await Database.open({ databaseUrl: undefined, dataDir: folder, refuges: folder });
    this.defer(() => database.close());
    await database.migrate();
    return database;
  }

  async discord(): Promise<StandInDiscord> {
    const discord = await new StandInDiscord().listen();
    this.defer(() => discord.close());
    return discord;
  }

  /** Runs Node in a process of its own. Its standard output can be read, and its errors are shown. */
  spawn(
    args: readonly string[],
    env: NodeJS.ProcessEnv = {},
  ): { child: ChildProcess; stop(): Promise<void> } {
    const child = spawn(process.execPath, args, {
      env: { PATH: process.env.PATH, ...env },
      stdio: ["ignore", "pipe", "inherit"],
    });
    const exited = once(child, "exit");
    const stop = async (): Promise<void> => {
      child.kill();
      await exited;
    };
    this.defer(stop);
    return { child, stop };
  }

  /** Starts a script of this folder, which says with its first line that it is ready. */
  async firstLineOf(script: string, args: readonly string[]): Promise<string> {
    const { child } = this.spawn(["--import", "tsx", join(import.meta.dirname, script), ...args]);
    return (await once(createInterface(child.stdout ?? process.stdin), "line"))[0];
  }

  /** The built `garrison start`, on a stand-in Discord of its own, once it is ready. */
  async garrison(database: Database, settings: TomlTable): Promise<RunningGarrison> {
    const [folder, discord, port] = await Promise.all([this.folder(), this.discord(), freePort()]);
    const config = { discord: { guildId: GUILD, channels: CHANNELS }, http: { port }, ...settings };
    const toml = Object.entries(config).map(([key, value]) => `${formatKey(key)} = ${formatValue(value)}\n`);
    await writeFile(join(folder, "garrison.toml"), toml.join(""));
    const { child, stop } = this.spawn([...PROFILING, packagePath("dist/src/cli/main.js"), "start"], {
      GARRISON_CONFIG: join(folder, "garrison.toml"),
      GARRISON_DATA_DIR: folder,
      DATABASE_URL: database.url,
      DISCORD_TOKEN: TOKEN,
      DISCORD_API_URL: discord.apiUrl,
      LOG_LEVEL: "error",
    });
    child.stdout?.pipe(process.stderr);
    const url = `http://127.0.0.1:${port}`;
    const ready = (): Promise<boolean> =>
      fetch(`${url}/readyz`).then(
        ({ ok }) => ok,
        () => false,
      );
    if (!(await waitFor(systemClock, ready, { timeoutMs: 2 * MINUTE })))
      throw new Error("Garrison did not become ready");
    return { url, process: child, discord, stop };
  }
}
