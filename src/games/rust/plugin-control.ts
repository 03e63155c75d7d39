import { type Clock, later, msUntil, SECOND } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import type { RconConnection } from "../../rcon/connection.ts";
import type { Game } from "../game.ts";
import { COMMAND_PREFIX, type Framework } from "./framework.ts";
import { withoutLogPrefix } from "./plugin-lists.ts";
import { listPlugins, type Plugin } from "./plugins.ts";

/** Oxide gives its compiler a minute. */
const LONGEST_LOAD = 90 * SECOND;
const LONGEST_UNLOAD = 15 * SECOND;
const LONGEST_ERROR = 900;

/** A name goes unquoted into commands. */
function checkedPluginName(name: string): string {
  if (/^\w{1,80}$/.test(name)) return name;
  throw new Refusal(
    "invalid_input",
    `"${truncate(singleLine(name), 40)}" is not the name of a plugin's file.`,
  );
}

function failureOf(name: string): RegExp {
  const forms = [
    `Error while compiling:? ${name}\\b`,
    `Timed out waiting for plugin to be compiled: ${name}$`,
    `${name} plugin requires missing dependencies`,
    `Plugin filename ${name}\\.cs must match`,
    `${name} v[\\d.]+: Failed to load config`,
    `(Could not|Failed to|Unable to) (load|initialize) plugin '?${name}\\b`,
    `Failed (compiling|loading) '${name}(\\.cs)?'`,
  ];
  return new RegExp(`^(${forms.join("|")})`);
}

/** Whether a console line reports that this plugin has just loaded. Such lines give its title, not its name. */
export function announces(line: string, { title, version }: Plugin): boolean {
  return line.startsWith(`Loaded plugin ${title} v${version} `);
}

/** Loads and unloads the plugins of a running server, and believes only what the framework then reports. */
export class PluginControl {
  constructor(
    private readonly server: { readonly game: Game; readonly rcon: RconConnection },
    readonly framework: Framework,
    private readonly clock: Clock,
  ) {}

  list(): Promise<Plugin[]> {
    return listPlugins(this.server.game, this.framework);
  }

  async find(name: string): Promise<Plugin | undefined> {
    return (await this.list()).find((plugin) => plugin.name === name);
  }

  async isLoaded(name: string): Promise<boolean> {
    return (await this.find(name))?.state === "loaded";
  }

  /** Once this resolves, the plugin has saved its files. */
  async unload(name: string): Promise<void> {
    await this.#send("unload", name);
    const deadline = later(this.clock.now(), LONGEST_UNLOAD);
    while (await this.isLoaded(name)) {
      if (msUntil(this.clock, deadline) <= 0)
        throw new Refusal("unknown_outcome", `The game did not unload ${name}.`);
      await this.clock.sleep(SECOND / 4);
    }
  }

  /** Loads the plugin's file as it is now, whether or not the plugin is running. A failure is `game_refused`. */
  async load(name: string): Promise<Plugin> {
    const failure = failureOf(checkedPluginName(name));
    const running = await this.isLoaded(name);
    const lines: string[] = [];
    let heard = new AbortController();
    const unsubscribe = this.server.rcon.events.on("line", ({ type, text }) => {
      const line = withoutLogPrefix(text);
      if (type === "Chat" || !(line.startsWith("Loaded plugin ") || failure.test(line))) return;
      lines.push(line);
      heard.abort();
    });
    try {
      await this.#send(running ? "reload" : "load", name);
      const deadline = later(this.clock.now(), LONGEST_LOAD);
      while (msUntil(this.clock, deadline) > 0) {
        heard = new AbortController();
        const known = [...lines];
        const plugin = await this.find(name);
        const fault = known.find((line) => failure.test(line));
        // Carbon's line only announces the errors, which its list then has.
        if (fault) throw this.#failed(name, this.framework === "carbon" ? (plugin?.error ?? fault) : fault);
        // During a reload the old version is listed as loaded, so there only the console line proves anything.
        if (plugin?.state === "loaded" && (!running || known.some((line) => announces(line, plugin))))
          return plugin;
        await this.clock.sleep(SECOND, heard.signal);
      }
      throw new Refusal("unknown_outcome", `The game has not said whether ${name} loaded.`);
    } finally {
      unsubscribe();
    }
  }

  #failed(name: string, cause: string): Refusal {
    return new Refusal(
      "game_refused",
      `${name} did not load: ${truncate(cause, LONGEST_ERROR).replace(/\.?$/, ".")}`,
    );
  }

  /** Carbon answers these commands with the silence that otherwise means "unknown". */
  async #send(verb: string, name: string): Promise<void> {
    await this.server.rcon.execute(`${COMMAND_PREFIX[this.framework]}.${verb} ${checkedPluginName(name)}`);
  }
}
