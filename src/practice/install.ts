import { randomBytes } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { packagePath } from "../core/package.ts";
import { freePort } from "../core/ports.ts";

export interface PracticeInstall {
  readonly directory: string;
  readonly identity: string;
  readonly port: number;
  readonly password: string;
  /** The command for `host.start`. */
  readonly start: string;
  /** The line in the start script that runs the game. */
  readonly launchLine: string;
}

const SERVER_CFG = [
  "# Read at each boot.",
  'server.hostname "Garrison practice server"',
  "server.seed 1337",
  "server.worldsize 3500",
  "",
];

const windows = process.platform === "win32";

/** One word of a script for this machine's shell. */
export function quoteWord(word: string): string {
  return windows ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Lays out a server's folder with a start script. The server ends by itself once this process has. */
export async function installPracticeServer(
  directory: string,
  switches: Readonly<Record<string, string | number | boolean>> = {},
): Promise<PracticeInstall> {
  const identity = "main";
  const port = Number(switches["rcon.port"] ?? (await freePort()));
  const password = randomBytes(12).toString("hex");
  const all = {
    "rcon.port": port,
    "rcon.password": password,
    "server.identity": identity,
    "practice.owner": process.pid,
    ...switches,
  };
  const launchLine = [
    ...[process.execPath, packagePath("dist", "src", "practice", "main.js")].map(quoteWord),
    ...Object.entries(all).map(
      ([name, value]) => `+${name} ${/^[\w.]+$/.test(String(value)) ? value : quoteWord(String(value))}`,
    ),
  ].join(" ");

  const cfg = join(directory, "server", identity, "cfg");
  await mkdir(cfg, { recursive: true });
  await writeFile(join(cfg, "server.cfg"), SERVER_CFG.join("\n"));
  const script = windows ? "start.bat" : "start.sh";
  await writeFile(join(directory, script), windows ? `@${launchLine}\r\n` : `#!/bin/sh\n${launchLine}\n`, {
    mode: 0o755,
  });
  return { directory, identity, port, password, launchLine, start: windows ? script : `./${script}` };
}
