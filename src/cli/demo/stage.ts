import { chmod, mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../config/environment.ts";
import { TomlDocument } from "../../formats/toml/document.ts";
import { installPracticeServer } from "../../practice/install.ts";
import { setAll } from "./scene.ts";
import { SCENES } from "./scenes/index.ts";

export const DEMO_CHANNELS: ReadonlyMap<string, string> = new Map([
  ["100000000000000021", "staff-log"],
  ["100000000000000022", "announcements"],
  ["100000000000000023", "chat"],
]);

/** A folder that the unprivileged user who runs Postgres can pass through. Root's own temporary folder may not be one. */
export async function throwawayFolder(prefix: string): Promise<string> {
  const folder = await mkdtemp(join(process.getuid?.() === 0 ? "/tmp" : tmpdir(), prefix));
  await chmod(folder, 0o711);
  return folder;
}

/** Writes a practice server and a config for it. The real environment, with its token and database, is not used. */
export async function setStage(folder: string, cleanUps: (() => unknown)[]): Promise<Environment> {
  const practice = await installPracticeServer(join(folder, "rust"), {
    "practice.players": 8,
    "practice.bootms": 1500,
  });
  const [staffLog = "", announcements = "", chat = ""] = DEMO_CHANNELS.keys();
  const config = new TomlDocument();
  config.set(["http", "port"], 0);
  setAll(config, ["discord", "channels"], { staffLog, announcements, chat });
  const server = {
    game: "rust",
    name: "Practice",
    rcon: { port: practice.port, password: practice.password },
    host: { directory: practice.directory, identity: practice.identity, start: practice.start },
    restart: { daily: ["04:00"], countdown: "10s" },
  };
  setAll(config, ["servers", "main"], server);
  for (const scene of SCENES) {
    const cleanUp = await scene.prepare?.({ folder, practice, config });
    if (cleanUp) cleanUps.push(cleanUp);
  }

  const configPath = join(folder, "garrison.toml");
  await writeFile(configPath, config.toString(), { mode: 0o600 });
  return {
    configPath,
    dataDir: join(folder, "data"),
    discordToken: undefined,
    discordApiUrl: "",
    databaseUrl: undefined,
    logLevel: "error",
    variables: {},
  };
}
