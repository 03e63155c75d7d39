import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { type AppOptions, startApp } from "../../src/app.ts";
import { loadEnvironment } from "../../src/config/environment.ts";
import { loadConfig } from "../../src/config/load.ts";
import { systemClock } from "../../src/core/clock.ts";
import { runProgram } from "../../src/core/programs.ts";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { formatKey, formatValue } from "../../src/formats/toml/stringify.ts";
import { freshDatabaseUrl } from "./database.ts";
import { CHANNELS, GUILD, ROLES, TOKEN } from "./discord/guild.ts";
import { StandInDiscord } from "./discord/stand-in.ts";
import { eventually } from "./eventually.ts";
import { capturedLog } from "./log.ts";
import { type Scope, tempFolder, thisTest } from "./scope.ts";

const BASE = {
  discord: { guildId: GUILD, channels: CHANNELS },
  http: { port: 0 },
  staff: { admin: { roles: [ROLES.admin], allow: ["*"] } },
};

export function toToml(config: TomlTable) {
  return Object.entries(config)
    .map(([key, value]) => `${formatKey(key)} = ${formatValue(value)}\n`)
    .join("");
}

/**
 * Everything that outlives one run of Garrison: a folder with a config, a database and a stand-in Discord. Each
 * top-level key of `config` replaces the default one.
 */
export async function installGarrison(config: TomlTable, scope: Scope = thisTest) {
  const folder = await tempFolder(scope);
  const discord = await new StandInDiscord().listen();
  scope(() => {
    discord.close();
    expect(discord.rejections).toEqual([]);
  });
  const configure = (changed: TomlTable) =>
    writeFile(join(folder, "garrison.toml"), toToml({ ...BASE, ...changed }));
  await configure(config);
  const variables: Record<string, string> = {
    DISCORD_TOKEN: TOKEN,
    DISCORD_API_URL: discord.apiUrl,
    DATABASE_URL: await freshDatabaseUrl(scope),
  };
  return { folder, discord, variables, configure, scope };
}

export type Installation = Awaited<ReturnType<typeof installGarrison>>;

export async function untilReady(url: string) {
  await eventually(async () => expect(await (await fetch(`${url}/readyz`)).text()).toContain('"ready"'));
}

/** Starts Garrison in this process, without waiting for Discord. A process holds one at a time. */
export async function launchGarrison(installation: Installation, overrides: Partial<AppOptions> = {}) {
  const environment = await loadEnvironment(installation.folder, installation.variables);
  const { config, secrets } = await loadConfig(environment);
  const { log, logged } = capturedLog(secrets);
  const app = await startApp({
    environment,
    config,
    secrets,
    log,
    clock: systemClock,
    run: runProgram,
    ...overrides,
  });
  let stopped: Promise<void> | undefined;
  const stop = () => {
    stopped ??= app.stop();
    return stopped;
  };
  installation.scope(stop);
  const { fleet, operations } = app.foundation;
  return {
    ...installation,
    ...app,
    stop,
    logged,
    /** Waits until Garrison's connection to a server is in a state. */
    connected: (server = "main", state = "online") =>
      eventually(() => expect(fleet.get(server).rcon.state).toBe(state)),
    /** Waits for an operation to end, and returns its record. The first one in a database has the id 1. */
    async finished(id: number) {
      await eventually(async () => expect((await operations.get(id))?.finishedAt).toBeTruthy());
      return operations.get(id);
    },
  };
}

/** Starts Garrison, and waits until it takes commands and every server that accepted a socket has answered. */
export async function runGarrison(installation: Installation, overrides: Partial<AppOptions> = {}) {
  const garrison = await launchGarrison(installation, overrides);
  await untilReady(garrison.url);
  await eventually(() =>
    expect(garrison.foundation.fleet.all.map(({ rcon }) => rcon.state)).not.toContain("waking"),
  );
  return garrison;
}

export async function startGarrison(
  config: TomlTable,
  overrides: Partial<AppOptions> = {},
  scope: Scope = thisTest,
) {
  return runGarrison(await installGarrison(config, scope), overrides);
}

export type Garrison = Awaited<ReturnType<typeof startGarrison>>;
