import { existsSync } from "node:fs";
import { Refusal } from "../core/refusal.ts";
import { Secrets } from "../core/secrets.ts";
import { formatRemark, loadSettings } from "../formats/settings/load.ts";
import type { Environment } from "./environment.ts";
import { type Config, configSchema } from "./schema.ts";

export interface LoadedConfig {
  readonly config: Config;
  /** Things that the owner should know, none of which stops Garrison. */
  readonly warnings: readonly string[];
  readonly secrets: Secrets;
}

/** Reads the config and never writes it. Every fault in the file is named in one refusal. */
export async function loadConfig(environment: Environment): Promise<LoadedConfig> {
  const { configPath, variables } = environment;
  if (!existsSync(configPath)) {
    throw new Refusal("invalid_config", `${configPath} does not exist. Write one with: garrison init`);
  }
  const report = await loadSettings(configSchema, configPath, { variables });
  const secrets = new Secrets();
  for (const secret of [...report.secrets, environment.discordToken]) secrets.add(secret);
  secrets.addUrl(environment.databaseUrl);
  if (!report.value)
    throw new Refusal("invalid_config", secrets.redact(report.invalid.map(formatRemark).join("\n")));
  return {
    config: report.value,
    warnings: [...report.warnings, ...report.aliased].map(formatRemark),
    secrets,
  };
}
