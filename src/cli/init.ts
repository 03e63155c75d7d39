import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { configSchema } from "../config/schema.ts";
import { codeOf } from "../core/errors.ts";
import { packagePath } from "../core/package.ts";
import { Refusal } from "../core/refusal.ts";
import { renderSettings } from "../formats/settings/render.ts";

const FIRST_SERVER = {
  "servers.main.game": "rust",
  "servers.main.rcon.host": "127.0.0.1",
  "servers.main.rcon.port": 28016,
  "servers.main.rcon.password": "${MAIN_RCON_PASSWORD}",
};

/** Returns false if the file exists, and leaves it alone. */
async function create(path: string, text: string, mode?: number): Promise<boolean> {
  try {
    await writeFile(path, text, { flag: "wx", mode });
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

export async function main(args: string[], { configPath }: Environment): Promise<number> {
  parseArgs({ args });
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const timezone = Intl.supportedValuesOf("timeZone").includes(timeZone) ? timeZone : "UTC";
  await mkdir(dirname(configPath), { recursive: true });
  if (!(await create(configPath, renderSettings(configSchema, { timezone, ...FIRST_SERVER })))) {
    throw new Refusal("conflict", `${configPath} exists already, and was left as it is.`);
  }
  const envPath = join(dirname(configPath), ".env");
  const wroteEnv = await create(envPath, await readFile(packagePath(".env.example"), "utf8"), 0o600);
  console.log(
    [
      `Wrote ${configPath}${wroteEnv ? ` and ${envPath}` : ""}.`,
      `1. In ${envPath}, set MAIN_RCON_PASSWORD and DISCORD_TOKEN.`,
      "2. In the config, set discord.guildId and your server's RCON address.",
      "3. Run garrison check, which also prints the link that invites the bot. In a checkout: npm start -- check",
    ].join("\n"),
  );
  return 0;
}
