import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { configSchema } from "../config/schema.ts";
import { packagePath } from "../core/package.ts";
import { Refusal } from "../core/refusal.ts";
import { withVariables } from "../formats/env-file.ts";
import { renderSettings, type Section } from "../formats/settings/render.ts";
import { plainText, readTextFile, writeTextFile } from "../formats/text-file.ts";
import type { Answers } from "./setup/answers.ts";
import { askDiscord } from "./setup/discord.ts";
import { Questions } from "./setup/questions.ts";
import { askServer } from "./setup/server.ts";

/** The tables that every owner looks at. The rest are in the manual, and would bury these. */
const EVERYDAY =
  /^(|discord(\.channels)?|http|staff\.\w+|servers\.main(\.(rcon|host|restart|updates|wipes|backups))?)$/;
const MORE = "\n# The other settings are in docs/configuration.md. garrison init --all writes them too.\n";

function defaults(): Answers {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const settings = {
    timezone: Intl.supportedValuesOf("timeZone").includes(timeZone) ? timeZone : "UTC",
    "servers.main.game": "rust",
    "servers.main.rcon.host": "127.0.0.1",
    "servers.main.rcon.port": 28016,
    "servers.main.rcon.password": "${MAIN_RCON_PASSWORD}",
  };
  return { settings, secrets: {} };
}

async function interview(environment: Environment, answers: Answers): Promise<void> {
  const questions = new Questions();
  try {
    console.log("An empty answer skips a question.");
    await askDiscord(questions, environment, answers);
    await askServer(questions, answers);
  } finally {
    questions.close();
  }
}

function nextSteps({ settings, secrets }: Answers, { variables }: Environment, envPath: string): string[] {
  const unset = ["MAIN_RCON_PASSWORD", "DISCORD_TOKEN"].filter((name) => !secrets[name] && !variables[name]);
  return [
    ...(unset.length > 0 ? [`In ${envPath}, set ${unset.join(" and ")}.`] : []),
    ...(settings["discord.guildId"]
      ? []
      : ["In the config, set discord.guildId and your server's RCON address."]),
    "Run garrison check, and then garrison start. In a checkout: npm start -- check, and then npm start.",
  ];
}

export async function main(args: string[], environment: Environment): Promise<number> {
  const { values } = parseArgs({ args, options: { ask: { type: "boolean" }, all: { type: "boolean" } } });
  const { configPath } = environment;
  if (existsSync(configPath))
    throw new Refusal("conflict", `${configPath} exists already, and was left as it is.`);
  const answers = defaults();
  if (values.ask ?? process.stdin.isTTY) await interview(environment, answers);

  await mkdir(dirname(configPath), { recursive: true });
  const envPath = join(dirname(configPath), ".env");
  const env = (await readTextFile(envPath)) ?? plainText(await readFile(packagePath(".env.example"), "utf8"));
  await writeTextFile(envPath, { ...env, text: withVariables(env.text, answers.secrets) }, 0o600);
  const shown = ({ path }: Section): boolean => values.all === true || EVERYDAY.test(path.join("."));
  await writeFile(
    configPath,
    renderSettings(configSchema, answers.settings, shown) + (values.all ? "" : MORE),
    { flag: "wx" },
  );
  console.log(
    [`Wrote ${configPath} and ${envPath}.`, ...nextSteps(answers, environment, envPath)].join("\n"),
  );
  return 0;
}
