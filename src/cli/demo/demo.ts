import { rm } from "node:fs/promises";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type App, startApp } from "../../app.ts";
import { loadConfig } from "../../config/load.ts";
import { systemClock as clock, MINUTE, SECOND, waitFor } from "../../core/clock.ts";
import { createLogger } from "../../core/logger.ts";
import { runProgram } from "../../core/programs.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { stopRequested } from "../stop-signal.ts";
import { prompt } from "./prompt.ts";
import { SCENES } from "./scenes/index.ts";
import { Screen } from "./screen.ts";
import { DEMO_CHANNELS, setStage, throwawayFolder } from "./stage.ts";

const WELCOME = `
This is Garrison with a practice Rust server and simulated players. Nothing here is kept.
Type slash commands as you would in Discord, and a button's label to press it:

  /status
  /say message:Hello from Discord
  /restart now in:10 reason:Trying it out      then: confirm
${SCENES.flatMap(({ hints = [] }) => hints.map((hint) => `  ${hint}\n`)).join("")}  /help

"wait" waits for what is under way, "wait 10s" for that long, and "exit" or Ctrl+D ends the demo.
For your own server and bot, run "npm start -- init" (installed: "garrison init") and follow what it prints.
`;

async function bootPracticeServer({ host, rcon, game }: GameServer, screen: Screen): Promise<void> {
  await host?.supervisor?.start();
  const ready = async (): Promise<boolean> => (await game.isReady().catch(tolerate())) === true;
  if (!(await rcon.hurrying(() => waitFor(clock, ready, { timeoutMs: MINUTE })))) {
    throw new Refusal("unavailable", "The practice server did not start. Run npm run build, and try again.");
  }
  rcon.events.on("line", ({ type, text }) => {
    const chat = type === "Chat" ? JSON.parse(text) : undefined;
    if (chat?.UserId === "0") screen.print(`  in game │ ${chat.Message}`);
  });
}

async function strike(app: App | undefined): Promise<void> {
  await app?.stop();
  const request = { quit: async () => false, timeoutMs: 5 * SECOND, signal: new AbortController().signal };
  for (const { host } of app?.foundation.fleet.all ?? []) await host?.supervisor?.stop(request);
}

export async function main(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { save: { type: "string" } } });
  const stopping = new AbortController();
  void stopRequested().then(() => stopping.abort());
  console.error("Starting Postgres and a practice server…");
  const folder = await throwawayFolder("garrison-demo-");
  const cleanUps: (() => unknown)[] = [];
  let app: App | undefined;
  try {
    const environment = await setStage(folder, cleanUps);
    const { config, secrets } = await loadConfig(environment);
    const screen = new Screen({
      clock,
      timezone: config.timezone,
      channels: DEMO_CHANNELS,
      folder: values.save ?? join(folder, "files"),
    });
    const log = createLogger(environment.logLevel, secrets, process.stderr);
    app = await startApp({
      environment,
      config,
      secrets,
      log,
      clock,
      run: runProgram,
      channels: screen,
      refuges: folder,
    });
    for (const server of app.foundation.fleet.all) await bootPracticeServer(server, screen);
    for (const scene of SCENES) await scene.open?.(app);
    screen.print(WELCOME);
    if (!stopping.signal.aborted) await prompt(app, screen, stopping.signal);
  } finally {
    await strike(app);
    for (const cleanUp of cleanUps) await cleanUp();
    await rm(folder, { recursive: true, force: true });
  }
  return 0;
}
