import { SECOND } from "../../core/clock.ts";
import { tolerate } from "../../core/refusal.ts";
import type { Game } from "../game.ts";
import { COMMAND_PREFIX, type Framework } from "./framework.ts";
import { frameworkOf, listPlugins } from "./plugins.ts";
import { CONVARS, type Convars } from "./world-settings.ts";

export interface RunningFramework {
  readonly framework: Framework | "vanilla";
  readonly version: string | undefined;
}

/** What a running server says that it is. It is plain JSON. */
export interface Survey extends RunningFramework {
  readonly protocol: string | undefined;
  /** When the save was created, in milliseconds. */
  readonly createdAt: number | undefined;
  readonly uptimeMs: number;
  readonly convars: Convars;
  /** The loaded ones, by file name. Undefined if their list could not be read. */
  readonly plugins: readonly string[] | undefined;
}

export async function runningFramework(game: Game): Promise<RunningFramework> {
  const framework = await frameworkOf(game);
  if (framework === "vanilla") return { framework, version: undefined };
  const { text } = await game.run(`${COMMAND_PREFIX[framework]}.version`);
  return { framework, version: /\d+(\.\d+){2,3}/.exec(text)?.[0] };
}

export async function loadedPlugins(game: Game, framework?: Framework | "vanilla"): Promise<string[]> {
  return (await listPlugins(game, framework))
    .filter(({ state }) => state === "loaded")
    .map(({ name }) => name);
}

export async function survey(game: Game): Promise<Survey> {
  const { protocol, wipedAt, uptimeSeconds = 0 } = await game.info();
  const convars: Record<string, string | undefined> = {};
  for (const name of Object.values(CONVARS))
    convars[name] = /: "(.*)"\s*$/s.exec((await game.run(name)).text)?.[1];
  const running = await runningFramework(game);
  const plugins = await loadedPlugins(game, running.framework).catch(tolerate("game_refused"));
  return {
    ...running,
    protocol,
    convars,
    plugins,
    createdAt: wipedAt?.getTime(),
    uptimeMs: uptimeSeconds * SECOND,
  };
}
