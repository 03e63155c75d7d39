import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { LIMITS } from "../../src/hosts/limits.ts";
import { installRelease, type PracticeRelease } from "../../src/practice/maintenance/releases.ts";
import { TestClock } from "./clock.ts";
import { configuredServer } from "./connect.ts";
import { ADMIN } from "./discord/guild.ts";
import { startGarrison } from "./garrison.ts";
import type { gameProcess } from "./practice.ts";
import type { Egg } from "./pterodactyl/container.ts";
import { StandInPanel } from "./pterodactyl/stand-in.ts";
import { type Scope, thisTest } from "./scope.ts";
import { installedGame, openUpstream } from "./upkeep.ts";

export type HostKind = keyof typeof LIMITS;
type Game = Awaited<ReturnType<typeof gameProcess>> & Pick<Egg, "install">;

const { OPENSSH_PORT, OPENSSH_KEYS = "" } = process.env;
export const HAS_OPENSSH = Boolean(OPENSSH_PORT);

/** Those over SSH need the OpenSSH that `.ci/run` starts. */
export const HOST_KINDS = (Object.keys(LIMITS) as HostKind[]).filter(
  (kind) => HAS_OPENSSH || kind === "local" || kind === "pterodactyl",
);

/** What goes under `host.ssh` in the config. */
export function sshLogin(key: "shell" | "sftp" = "shell") {
  return {
    host: "127.0.0.1",
    port: Number(OPENSSH_PORT),
    user: userInfo().username,
    keyFile: join(OPENSSH_KEYS, key),
    hostKey: String(execFileSync("ssh-keygen", ["-lf", join(OPENSSH_KEYS, "host.pub")])).trim(),
    shell: key === "shell",
    dataDirectory: `~/${randomUUID()}`,
  };
}

/** Puts a practice server on a kind of host. Returns its config, and the way in which its owner would start it. */
export async function hosted(kind: HostKind, game: Game, scope: Scope = thisTest) {
  const { start, ...place } = game.config.host;
  const on = <Host>(host: Host) => ({
    config: { ...game.config, host },
    start: game.startByHand,
    panel: undefined,
  });
  if (kind === "local") return on({ ...place, start });
  if (kind === "ssh") return on({ ...place, start, type: "ssh", ssh: sshLogin("shell") });
  if (kind === "sftp") return on({ ...place, type: "ssh", ssh: sshLogin("sftp") });
  const panel = await new StandInPanel(game).listen(scope);
  const { directory: _, ...rest } = place;
  return {
    ...on({ ...rest, ...panel.host() }),
    panel,
    async start() {
      panel.container.start();
      await game.ready();
    },
  };
}

/** A Garrison with one running Oxide server on a kind of host. `adjust` may change that host's config. */
export async function hostedGarrison(
  kind: HostKind,
  scope: Scope = thisTest,
  adjust = (host: TomlTable) => host,
) {
  const upstream = await openUpstream(scope);
  const game = await installedGame(upstream, "oxide", scope);
  let release: PracticeRelease = { framework: "oxide", version: "2.0.100", at: new Date() };
  const publish = upstream.releases.publish.bind(upstream.releases);
  upstream.releases.publish = (latest) => {
    release = latest;
    publish(latest);
  };
  const install = () => {
    upstream.steam.installIn(game.directory);
    installRelease(game.directory, release);
  };
  // Where Garrison has no shell, the hosting company starts the game again.
  if (kind === "sftp")
    await writeFile(join(game.directory, "start.sh"), `#!/bin/sh\nwhile true; do ${game.launchLine}; done\n`);
  const { config, panel, start } = await hosted(kind, { ...game, install }, scope);
  await start();
  const main = { ...config, host: adjust(config.host) };
  const clock = new TestClock();
  const garrison = await startGarrison({ sources: upstream.sources, servers: { main } }, { clock }, scope);
  let begun = 0;
  return {
    ...{ ...garrison, clock, upstream, game, panel },
    /** Runs a command, confirms it if it asks, and waits for the end of its operation. */
    async perform(command: string, given = {}) {
      const { text: preview, message } = await garrison.discord.command(ADMIN, command, given);
      if (message.buttons.includes("Confirm")) await garrison.discord.press(ADMIN, message, "Confirm");
      if (!(await garrison.foundation.operations.get(begun + 1)))
        return { preview, outcome: `refused: ${preview}` };
      const ended = await garrison.finished(++begun);
      return { preview, outcome: `${ended?.status}: ${ended?.result}` };
    },
  };
}

/** The host of a configured server, which hangs up when the test ends. */
export function hostOf(...args: Parameters<typeof configuredServer>) {
  const { host } = configuredServer(...args);
  if (!host?.toolbox) throw new Error("The server has no host");
  thisTest(() => host.close?.());
  return { ...host, toolbox: host.toolbox };
}

/** A line to a loopback port that a test can cut. */
export async function unreliableLine(port: number) {
  const sockets = new Set<Socket>();
  const line = {
    port: 0,
    /** While it is set, nobody gets through. */
    down: false,
    /** The line is cut once this many more bytes have gone out. */
    bytesLeft: Number.POSITIVE_INFINITY,
    cuts: 0,
    cut() {
      line.cuts += 1;
      line.bytesLeft = Number.POSITIVE_INFINITY;
      for (const socket of sockets) socket.destroy();
    },
  };
  const server = createServer({ noDelay: true }, (near) => {
    if (line.down) return void near.destroy();
    const far = connect({ port, host: "127.0.0.1", noDelay: true });
    near.pipe(far).pipe(near);
    near.on("data", ({ length }) => {
      line.bytesLeft -= length;
      if (line.bytesLeft < 0) line.cut();
    });
    for (const socket of [near, far]) {
      sockets.add(socket.on("error", () => undefined));
      socket.on("close", () => sockets.delete(socket) && (socket === near ? far : near).destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  line.port = (server.address() as AddressInfo).port;
  thisTest(() => {
    server.close();
    line.cut();
  });
  return line;
}
