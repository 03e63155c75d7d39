import { Refusal, tolerate } from "../../core/refusal.ts";
import type { Game } from "../game.ts";
import { COMMAND_PREFIX, FRAMEWORK_NAMES, type Framework } from "./framework.ts";
import { type Plugin, parseCarbonPlugins, parseOxidePlugins } from "./plugin-lists.ts";
import { Rust } from "./rust.ts";

export type { Plugin };

/** What is running now, which after a game update need not be what is installed. Any other game is vanilla. */
export async function frameworkOf(game: Game): Promise<Framework | "vanilla"> {
  if (!(game instanceof Rust)) return "vanilla";
  for (const framework of ["oxide", "carbon"] as const) {
    const reply = await game.run(`${COMMAND_PREFIX[framework]}.version`).catch(tolerate("not_found"));
    if (reply?.text.includes(FRAMEWORK_NAMES[framework])) return framework;
  }
  return "vanilla";
}

export async function requireFramework(game: Game): Promise<Framework> {
  const framework = await frameworkOf(game);
  if (framework !== "vanilla") return framework;
  throw new Refusal("unsupported", "The server runs neither Oxide nor Carbon, so it has no plugins.");
}

/** Every plugin that the framework knows of, loaded or not. A caller that knows the framework saves a question. */
export async function listPlugins(game: Game, known?: Framework | "vanilla"): Promise<Plugin[]> {
  const framework = known ?? (await frameworkOf(game));
  if (framework === "vanilla") return [];
  if (framework === "oxide") return parseOxidePlugins((await game.run("oxide.plugins")).text);
  return parseCarbonPlugins((await game.run("c.plugins --json")).text);
}

/** The plugin with this file name, if it is loaded now. */
export async function loadedPlugin(game: Game, name: string): Promise<Plugin | undefined> {
  return (await listPlugins(game)).find((plugin) => plugin.name === name && plugin.state === "loaded");
}
