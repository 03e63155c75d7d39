import type { HostConfig } from "../../config/host.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatBytes } from "../../formats/size.ts";
import type { Files } from "../../hosts/files.ts";
import type { Supervisor } from "../../hosts/host.ts";
import type { Toolbox, TreeFile } from "../../hosts/toolbox.ts";

/** A Rust server whose files Garrison can work on. */
export interface Site {
  readonly server: GameServer;
  readonly config: HostConfig;
  readonly files: Files;
  readonly toolbox: Toolbox;
  /** The folder of its world, from the server's folder. */
  readonly identity: string;
}

/** In the server's folder, so that moving a file in or out is a rename. */
export const WORKSPACES = ".garrison/operations";

/** The folders of one operation. Each mirrors the server's folder. */
export interface Workspace {
  readonly root: string;
  /** What is to go in. */
  readonly incoming: string;
  /** What it replaced, and what was wiped. */
  readonly aside: string;
  /** What the game changed after the backup was copied. */
  readonly late: string;
}

/** What the game and Postgres need for themselves while Garrison copies. */
const HEADROOM = 64 * 1024 * 1024;

export function workspaceOf(name: string): Workspace {
  const root = `${WORKSPACES}/${name}`;
  return { root, incoming: `${root}/incoming`, aside: `${root}/aside`, late: `${root}/late` };
}

export function siteOf(server: GameServer): Site {
  const { host, name, config } = server;
  if (config.game !== "rust")
    throw new Refusal("unsupported", `Updates, wipes and backups are for Rust, which ${name} does not run.`);
  if (!host || !config.host)
    throw new Refusal(
      "unsupported",
      `Garrison cannot reach the files of ${name}. Give it a host in garrison.toml.`,
    );
  if (!host.toolbox)
    throw new Refusal(
      "unsupported",
      `The host of ${name} cannot copy and compare folders, which updates, wipes and backups need.`,
    );
  return {
    server,
    config: config.host,
    files: host.files,
    toolbox: host.toolbox,
    identity: `server/${config.host.identity}`,
  };
}

/** Files are changed only while the game is known to be down, which only a supervisor can say. */
export function supervisorOf({ host, name }: GameServer): Supervisor {
  if (host?.supervisor) return host.supervisor;
  const cause = host?.limits.confirmedExit ?? "Give its host a start script or a supervisor.";
  throw new Refusal("unsupported", `Garrison cannot keep ${name} down while its files change. ${cause}`);
}

export function totalSize(files: readonly Pick<TreeFile, "size">[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

export function pathsOf(files: readonly Pick<TreeFile, "path">[]): string[] {
  return files.map(({ path }) => path);
}

export async function requireSpace(
  { toolbox }: Site,
  folder: string,
  bytes: number,
  what: string,
): Promise<void> {
  const free = await toolbox.freeBytes(folder);
  if (free >= bytes + HEADROOM) return;
  throw new Refusal(
    "host_failed",
    `${what} needs ${formatBytes(bytes + HEADROOM)} in ${folder}, and only ${formatBytes(free)} is free.`,
  );
}
