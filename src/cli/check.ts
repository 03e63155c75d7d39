import { dirname } from "node:path";
import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { loadConfig } from "../config/load.ts";
import { systemClock as clock, SECOND, waitFor } from "../core/clock.ts";
import { createLogger } from "../core/logger.ts";
import { authority } from "../core/ports.ts";
import { runProgram } from "../core/programs.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import { Database } from "../db/database.ts";
import { checkDiscord, type Finding } from "../discord/checkup.ts";
import { createRest } from "../discord/rest.ts";
import { Fleet } from "../fleet/fleet.ts";
import type { GameServer } from "../fleet/game-server.ts";
import { plural } from "../formats/text.ts";
import type { Host } from "../hosts/host.ts";

async function finding(subject: string, test: () => Promise<string>): Promise<Finding> {
  try {
    return { subject, verdict: "ok", text: await test() };
  } catch (error) {
    if (isRefusal(error)) return { subject, verdict: "fault", text: error.message };
    throw error;
  }
}

async function testDatabase(environment: Environment): Promise<string> {
  const database = await Database.open(environment);
  try {
    const pending = await database.pendingMigrations();
    const placement = database.embedded?.placement;
    const state =
      pending === 0 ? "is up to date" : `will take ${plural(pending, "migration")} at the next start`;
    return `${placement ? `The embedded Postgres in ${placement.home}, run from ${placement.programs},` : "Postgres"} ${state}.`;
  } finally {
    await database.close();
  }
}

async function testRcon({ rcon, game, config }: GameServer): Promise<string> {
  const address = authority(config.rcon.host, config.rcon.port);
  await waitFor(clock, () => rcon.state !== "connecting" && rcon.state !== "waking", {
    timeoutMs: 12 * SECOND,
    everyMs: 20,
  });
  if (rcon.state !== "online") {
    const advice =
      rcon.state === "offline"
        ? ` Check that the game is running with RCON on ${address}, and that no firewall is between.`
        : "";
    throw new Refusal("offline", rcon.fault + advice);
  }
  const { players } = await game.info();
  return `${address} answers${players === undefined ? "" : `, with ${plural(players, "player")}`}.`;
}

async function testHost(host: Host, { rcon, config }: GameServer): Promise<string> {
  await host.check();
  const world = `server/${config.host?.identity}`;
  if (config.game === "rust" && rcon.state === "online" && !(await host.files.stat(world))) {
    const found = (await host.files.list("server")).map(({ name }) => name);
    const advice = found.length > 0 ? `Set host.identity to ${found.join(" or ")}.` : "Check host.directory.";
    throw new Refusal(
      "invalid_config",
      `The game answers, but ${host.directory} holds no ${world}. ${advice}`,
    );
  }
  if (!host.supervisor)
    return `${host.directory} is there. With no start script or supervisor, something else must start the game.`;
  const running = await host.supervisor.isRunning();
  if (rcon.state === "online" && !running) {
    const advice = host.panel
      ? "the panel shows it as offline. Check host.pterodactyl.server."
      : "its process was not found. Check the host's settings, and let Garrison use the game's user.";
    throw new Refusal("host_failed", `The game answers, but ${advice}`);
  }
  return `The game in ${host.directory} is ${running ? "running" : "stopped"}.`;
}

async function testServer(server: GameServer): Promise<Finding[]> {
  server.rcon.start();
  const findings = [await finding(`RCON of ${server.id}`, () => testRcon(server))];
  const { host } = server;
  if (host) {
    const subject = `Host of ${server.id}`;
    const limits = Object.values(host.limits).map((text): Finding => ({ subject, verdict: "warning", text }));
    findings.push(await finding(subject, () => testHost(host, server)), ...limits);
    host.close?.();
  }
  await server.rcon.stop();
  return findings;
}

export async function main(args: string[], environment: Environment): Promise<number> {
  const { values } = parseArgs({ args, options: { core: { type: "boolean" } } });
  const { config, warnings, secrets } = await loadConfig(environment);
  const log = createLogger("silent", secrets);
  const fleet = new Fleet(config, { clock, log, run: runProgram, base: dirname(environment.configPath) });
  const rest = createRest(environment);
  const noToken: Finding = {
    subject: "Discord",
    verdict: "warning",
    text: "DISCORD_TOKEN is not set, so everything but Discord will run.",
  };
  const tested = await Promise.all([
    finding("Database", () => testDatabase(environment)),
    ...(values.core ? [] : [rest ? checkDiscord(rest, config) : noToken, ...fleet.all.map(testServer)]),
  ]);
  const findings: Finding[] = [
    {
      subject: "Config",
      verdict: "ok",
      text: `${environment.configPath} has ${plural(fleet.all.length, "server")}.`,
    },
    ...warnings.map((text): Finding => ({ subject: "Config", verdict: "warning", text })),
    ...tested.flat(),
  ];
  for (const { verdict, subject, text } of findings)
    console.log(secrets.redact(`${verdict.padEnd(8)}${subject}: ${text}`));
  return findings.some(({ verdict }) => verdict === "fault") ? 1 : 0;
}
