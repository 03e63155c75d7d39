import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect } from "vitest";
import { DAY, HOUR, later, systemClock } from "../../src/core/clock.ts";
import {
  installRelease,
  type PracticeRelease,
  PracticeReleases,
} from "../../src/practice/maintenance/releases.ts";
import { type PracticeBuild, PracticeSteam } from "../../src/practice/maintenance/steam.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { ADMIN } from "./discord/guild.ts";
import type { Garrison } from "./garrison.ts";
import { gameProcess } from "./practice.ts";
import { type Scope, tempFolder, thisTest } from "./scope.ts";
import { scriptSupervisor } from "./script-supervisor.ts";

export const PROTOCOL = "2615.274.1";
export const NEXT_MONTH = "2620.275.1";

/** Steam and the frameworks' releases, with build 100 and version 2.0.100 out since two days before `now`. */
export async function openUpstream(scope: Scope = thisTest, now = () => new Date()) {
  const steam = new PracticeSteam(await tempFolder(scope));
  const releases = await new PracticeReleases().listen();
  scope(() => releases.close());
  const first = { protocol: PROTOCOL, at: later(now(), -2 * DAY) };
  const files = { "Bundles/shared.bundle": "100", "Bundles/old.bundle": "100", "runds.sh": "Steam's" };
  steam.publish({ ...first, id: "100", files: Object.entries(files) });
  for (const framework of ["oxide", "carbon"] as const)
    releases.publish({ ...first, framework, version: "2.0.100" });
  return {
    ...{ steam, releases, sources: releases.sources },
    /** Publishes a build, an hour ago unless it says when. */
    build: (id: number, more: Partial<PracticeBuild> = {}) =>
      steam.publish({ id: String(id), protocol: PROTOCOL, at: later(now(), -HOUR), ...more }),
    /** Publishes the version 2.0.<patch> of Oxide, now. */
    release: (patch: number, more: Partial<PracticeRelease> = {}) =>
      releases.publish({
        framework: "oxide",
        version: `2.0.${patch}`,
        protocol: PROTOCOL,
        at: now(),
        ...more,
      }),
    downloads: () => steam.calls().filter((call) => call.includes("+app_update")),
  };
}

export type Upstream = Awaited<ReturnType<typeof openUpstream>>;

/** The SHA-256 of each file below a folder, by path, without what `skipped` matches. */
export function checksumsIn(folder: string, skipped = /^$/) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)))
    .filter((path) => !skipped.test(path));
  const sumOf = (path: string) =>
    createHash("sha256")
      .update(readFileSync(join(folder, path)))
      .digest("hex");
  return Object.fromEntries(paths.sort().map((path) => [path, sumOf(path)]));
}

/** A practice server's process with the upstream's latest build, and no countdown. It is not started yet. */
export async function installedGame(
  upstream: Upstream,
  framework: "oxide" | "carbon" | "vanilla" = "oxide",
  scope: Scope = thisTest,
  switches: Parameters<typeof gameProcess>[0] = {},
) {
  const game = await gameProcess({ "practice.bootms": 0, ...switches }, scope);
  const { directory } = game;
  upstream.steam.installIn(directory);
  if (framework !== "vanilla") installRelease(directory, { framework, version: "2.0.100", at: new Date() });
  const host = { ...game.config.host, steamcmd: upstream.steam.program };
  return {
    ...game,
    config: { ...game.config, host, restart: { countdown: "0s" } },
    /** Runs the start script, whether the game comes up or not. */
    launchByHand: () =>
      scriptSupervisor(
        { name: "by-hand", command: game.start, directory, rconPort: game.port, environment: process.env },
        systemClock,
      ).start(),
    read: (path: string) => readFileSync(join(directory, path), "utf8"),
    has: (path: string) => existsSync(join(directory, path)),
    write(files: Record<string, string>) {
      for (const [path, text] of Object.entries(files)) writeIn(directory, path, text);
    },
    /** The game's and the framework's files. */
    programFiles: () => checksumsIn(directory, /^(\.garrison|server|oxide)\/|\.log(\.1)?$|practice-files/),
    /** What the running game says of itself. */
    async state() {
      const { Protocol: protocol, EntityCount: entities } = JSON.parse(await game.run("serverinfo"));
      const seed = Number(/\d+/.exec(await game.run("server.seed"))?.[0]);
      return { protocol, entities, seed };
    },
  };
}

export type InstalledGame = Awaited<ReturnType<typeof installedGame>>;

/** Runs a command that begins an operation, confirms it, and returns the operation once it has ended. */
export async function operate(
  { discord, finished }: Garrison,
  ...command: [path: string, given?: Record<string, string | number | boolean>]
) {
  const { text } = await discord.confirmed(ADMIN, ...command);
  expect(text).toMatch(/It is operation \d+/);
  return finished(Number(/It is operation (\d+)/.exec(text)?.[1]));
}
