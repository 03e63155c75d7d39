import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { suggest, truncate } from "../../formats/text.ts";
import { type Framework, foldersOf } from "../../games/rust/framework.ts";
import { PluginControl } from "../../games/rust/plugin-control.ts";
import { frameworkOf, requireFramework } from "../../games/rust/plugins.ts";
import type { Files } from "../../hosts/files.ts";

const MB = 1024 * 1024;

/** The largest file of each kind that Garrison reads. */
export const LARGEST = { code: 8 * MB, config: 8 * MB, lang: 8 * MB, data: 50 * MB } as const;

/** A server's plugin folders. */
export interface Site {
  readonly server: GameServer;
  readonly files: Files;
  readonly folders: ReturnType<typeof foldersOf>;
}

export function filesOf({ name, host }: GameServer): Files {
  if (host) return host.files;
  throw new Refusal(
    "unsupported",
    `Garrison cannot reach the files of ${name}. Give it a host in garrison.toml.`,
  );
}

/** The framework that is running, or else the one that the config names, or else the one that has a folder. */
async function installedFramework(server: GameServer, files: Files): Promise<Framework | "vanilla"> {
  if (server.config.game !== "rust") return "vanilla";
  const running = server.rcon.state === "online" ? await frameworkOf(server.game) : "vanilla";
  if (running !== "vanilla") return running;
  if (server.config.framework) return server.config.framework;
  for (const framework of ["carbon", "oxide"] as const)
    if (await files.stat(foldersOf(framework).plugins)) return framework;
  return "vanilla";
}

export async function siteOf(server: GameServer): Promise<Site> {
  const files = filesOf(server);
  const framework = await installedFramework(server, files);
  if (framework !== "vanilla") return { server, files, folders: foldersOf(framework) };
  throw new Refusal("unsupported", `${server.name} has neither Oxide nor Carbon, so it has no plugins.`);
}

export async function controlOf(server: GameServer, clock: Clock): Promise<PluginControl> {
  return new PluginControl(server, await requireFramework(server.game), clock);
}

export function codePath({ folders }: Site, plugin: string): string {
  return `${folders.plugins}/${plugin}.cs`;
}

export function configPath({ folders }: Site, plugin: string): string {
  return `${folders.config}/${plugin}.json`;
}

/** The names of a folder's files that end in `extension`, without it. */
export async function namesIn(files: Files, folder: string, extension: string): Promise<string[]> {
  const entries = await files.list(folder);
  return entries.flatMap(({ name, kind }) =>
    kind === "file" && name.endsWith(extension) ? name.slice(0, -extension.length) : [],
  );
}

/** The name that was meant, whatever its case or spaces. `lack` begins the refusal, as in "Main has no plugin". */
export function pickName(typed: string, names: readonly string[], lack: string): string {
  const fold = (name: string): string => name.toLowerCase().replace(/\s|\.(cs|json)$/g, "");
  const found = names.find((name) => name === typed) ?? names.find((name) => fold(name) === fold(typed));
  if (found !== undefined) return found;
  const short = truncate(typed, 80);
  throw new Refusal("not_found", `${lack} "${short}". ${suggest(short, names)}`);
}
