import { EventEmitter } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../core/errors.ts";
import { type Framework, foldersOf } from "../../games/rust/framework.ts";
import type { Handler, PracticeGame } from "../game.ts";
import {
  type CompiledPlugin,
  type CompileError,
  compile,
  installPlugin,
  type PluginSpec,
  writeIn,
} from "./source.ts";
import { startUp } from "./start-up.ts";

export interface RunningPlugin extends CompiledPlugin {
  /** By path: what it writes when it is unloaded, over whatever is there. */
  readonly held: Map<string, Buffer>;
}

/** The plugin framework of one practice server. Its events carry a plugin's name, and precede its console line. */
export class PluginLoader extends EventEmitter<{ loaded: [name: string]; unloading: [name: string] }> {
  readonly running = new Map<string, RunningPlugin>();
  readonly errors = new Map<string, CompileError>();

  constructor(private readonly game: PracticeGame) {
    super();
  }

  /** Undefined on a vanilla server. */
  get framework(): Framework | undefined {
    const chosen = this.game.get("practice.framework");
    return chosen === "oxide" || chosen === "carbon" ? chosen : undefined;
  }

  /** The plugins in the folder. */
  files(): string[] {
    const folder = this.#folder();
    const names = this.framework && existsSync(folder) ? readdirSync(folder) : [];
    return names.filter((name) => name.endsWith(".cs")).map((name) => name.slice(0, -".cs".length));
  }

  /** Writes a plugin's file and loads it at once. */
  add(spec: PluginSpec): void {
    installPlugin(this.game.directory, this.framework ?? "oxide", spec);
    this.load(spec.name);
  }

  /** Oxide compiles before it unloads, so there the old version outlives a broken one. */
  load(name: string): void {
    const { framework, game } = this;
    if (!framework || !this.files().includes(name)) return;
    const plugin = compile(name, readFileSync(join(this.#folder(), `${name}.cs`), "utf8"));
    if (framework === "carbon" || !("message" in plugin)) this.unload(name);
    if ("message" in plugin) {
      this.#failed(name, plugin);
      return;
    }
    this.errors.delete(name);
    try {
      this.running.set(name, { ...plugin, held: startUp(game.directory, framework, plugin) });
    } catch (error) {
      game.log(`Failed to initialize plugin '${name} v${plugin.version}' (${messageOf(error)})`, "Error");
      return;
    }
    this.emit("loaded", name);
    const took = framework === "carbon" ? " [12ms]" : "";
    game.log(`Loaded plugin ${plugin.title} v${plugin.version} by ${plugin.author}${took}`);
  }

  unload(name: string): void {
    const plugin = this.running.get(name);
    if (!plugin) return;
    this.emit("unloading", name);
    this.running.delete(name);
    for (const [path, bytes] of plugin.held) writeIn(this.game.directory, path, bytes);
    this.game.log(`Unloaded plugin ${plugin.title} v${plugin.version} by ${plugin.author}`);
  }

  #failed(name: string, error: CompileError): void {
    this.errors.set(name, error);
    const { message, line } = error;
    const lines =
      this.framework === "oxide"
        ? [`Error while compiling ${name}: ${message} | Line: ${line}, Pos: 1`]
        : [`Failed compiling '${name}.cs':`, `  1. ${message} [CS1029]\n     (${name} 1 line ${line})`];
    for (const text of lines) this.game.log(text, "Error");
  }

  #folder(): string {
    return join(this.game.directory, foldersOf(this.framework ?? "oxide").plugins);
  }
}

const LOADERS = new WeakMap<PracticeGame, PluginLoader>();

export function pluginsOf(game: PracticeGame): PluginLoader {
  const loader = LOADERS.get(game) ?? new PluginLoader(game);
  LOADERS.set(game, loader);
  return loader;
}

/** A console command that the game knows only while the named plugin is loaded. What it returns is logged. */
export function pluginCommand(game: PracticeGame, plugin: string, name: string, handler: Handler): void {
  game.command(name, (args, raw) => {
    if (!pluginsOf(game).running.has(plugin)) return undefined;
    const text = handler(args, raw);
    if (text) game.log(text);
    return "";
  });
}

/** A command of the framework itself, under each framework's prefix. Oxide answers by logging. */
export function frameworkCommand(
  game: PracticeGame,
  name: string,
  handler: (args: string[], oxide: boolean) => string | undefined,
): void {
  const loader = pluginsOf(game);
  game.command(`oxide.${name}`, (args) => {
    if (loader.framework !== "oxide") return undefined;
    const text = handler(args, true);
    if (text) game.log(text);
    return "";
  });
  game.command(`c.${name}`, (args) => (loader.framework === "carbon" ? handler(args, false) : undefined));
}
