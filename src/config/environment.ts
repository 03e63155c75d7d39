import { dirname, resolve } from "node:path";
import { LOG_LEVELS, type LogLevel } from "../core/logger.ts";
import { Refusal } from "../core/refusal.ts";
import { parseEnvFile } from "../formats/env-file.ts";
import type { Variables } from "../formats/settings/bind.ts";
import { suggest } from "../formats/text.ts";
import { readTextFile } from "../formats/text-file.ts";

export interface Environment {
  readonly configPath: string;
  readonly dataDir: string;
  readonly discordToken: string | undefined;
  readonly discordApiUrl: string;
  readonly databaseUrl: string | undefined;
  readonly logLevel: LogLevel;
  /** What `${NAME}` in the config can refer to. */
  readonly variables: Variables;
}

async function readEnvFile(folder: string): Promise<Variables> {
  const path = resolve(folder, ".env");
  const file = await readTextFile(path);
  return file ? parseEnvFile(file.text, path) : {};
}

function withoutBlanks(variables: Variables): Variables {
  return Object.fromEntries(Object.entries(variables).filter(([, value]) => value?.trim()));
}

function checkUrl(name: string, url: string | undefined, schemes: readonly string[]): string | undefined {
  if (url === undefined || schemes.includes(URL.parse(url)?.protocol ?? "")) return url;
  throw new Refusal(
    "invalid_config",
    `${name} must be a URL that starts with ${schemes[0]}//. In a password, write # as %23, / as %2F and ? as %3F.`,
  );
}

/**
 * The real environment wins over `.env` in the working folder, which wins over `.env` beside the config. The
 * files' values stay out of `process.env`, so no game server inherits them.
 */
export async function loadEnvironment(cwd: string, real: Variables): Promise<Environment> {
  const near = { ...withoutBlanks(await readEnvFile(cwd)), ...withoutBlanks(real) };
  const configPath = resolve(cwd, near.GARRISON_CONFIG ?? "garrison.toml");
  const variables = { ...withoutBlanks(await readEnvFile(dirname(configPath))), ...near };
  const level = variables.LOG_LEVEL?.trim().toLowerCase() ?? "info";
  const logLevel = LOG_LEVELS.find((known) => known === level);
  if (!logLevel)
    throw new Refusal("invalid_config", `LOG_LEVEL cannot be "${level}". ${suggest(level, LOG_LEVELS)}`);
  const apiUrl = checkUrl("DISCORD_API_URL", variables.DISCORD_API_URL, ["https:", "http:"]);
  return {
    configPath,
    dataDir: resolve(cwd, variables.GARRISON_DATA_DIR ?? "data"),
    discordToken: variables.DISCORD_TOKEN?.trim().replace(/^Bot\s+/i, ""),
    discordApiUrl: (apiUrl ?? "https://discord.com/api").replace(/(\/v\d+)?\/*$/, ""),
    databaseUrl: checkUrl("DATABASE_URL", variables.DATABASE_URL, ["postgres:", "postgresql:"]),
    logLevel,
    variables,
  };
}
