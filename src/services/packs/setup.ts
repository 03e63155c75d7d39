import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { holdingsOf, listGroups } from "../../games/rust/permissions.ts";
import { configPath, LARGEST, siteOf } from "../plugin-files/site.ts";
import { inventoryOf, readCode } from "../plugins/inventory.ts";

export interface SetupPlugin {
  readonly name: string;
  readonly version: string;
  readonly source: Buffer;
  readonly config: Buffer | null;
}

/** What makes a server a 2x or a 5x: its running plugins, their configs, and its groups. */
export interface Setup {
  readonly plugins: readonly SetupPlugin[];
  /** Permissions by group. */
  readonly groups: Readonly<Record<string, readonly string[]>>;
}

export interface ServerSetup extends Setup {
  /** Plugins whose file is there, and which do not run. */
  readonly idle: readonly SetupPlugin[];
  /** The configs of plugins that it does not have. */
  readonly strayConfigs: ReadonlyMap<string, Buffer>;
}

/** `wanted` names plugins whose configs are read even if the server lacks them. */
export async function setupOf(server: GameServer, wanted: readonly string[] = []): Promise<ServerSetup> {
  if (server.rcon.state !== "online")
    throw new Refusal("offline", `${server.rcon.fault} Only a running server can tell its groups.`);
  const site = await siteOf(server);
  const readConfig = (name: string): Promise<Buffer | undefined> =>
    site.files.read(configPath(site, name), LARGEST.config);
  const [plugins, idle]: [SetupPlugin[], SetupPlugin[]] = [[], []];
  for (const { name, state, version = "" } of await inventoryOf(server)) {
    // What is built into the framework, or comes as an archive, has no file of this name.
    const source = await readCode(site, name);
    if (source)
      (state === "loaded" ? plugins : idle).push({
        name,
        version,
        source,
        config: (await readConfig(name)) ?? null,
      });
  }
  const strayConfigs = new Map<string, Buffer>();
  for (const name of wanted.filter((each) => ![...plugins, ...idle].some((has) => has.name === each))) {
    const config = await readConfig(name);
    if (config) strayConfigs.set(name, config);
  }
  const groups: [string, string[]][] = [];
  for (const group of (await listGroups(server.game)).sort())
    groups.push([group, (await holdingsOf(server.game, { group })).permissions.toSorted()]);
  return { plugins, idle, strayConfigs, groups: Object.fromEntries(groups) };
}
