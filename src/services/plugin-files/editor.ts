import type { Clock } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { PluginControl } from "../../games/rust/plugin-control.ts";
import { frameworkOf } from "../../games/rust/plugins.ts";
import type { Authorship, FileHistory } from "./history.ts";
import { loadFault, type PendingLoads, putFile } from "./pending-loads.ts";
import { filesOf, LARGEST } from "./site.ts";
import type { Turns } from "./turns.ts";

type Content = Buffer | undefined;

export interface Rewrite extends Authorship {
  /** From the server's folder. */
  readonly path: string;
  /** The plugin that holds the file in memory, if any does. */
  readonly plugin: string | undefined;
  /** Gets the file as the plugin left it, and may refuse. No content stands for no file. */
  change(current: Content): Content | Promise<Content>;
  /** Asked if the plugin has rewritten the file on loading. Returns what is wrong with that, if anything is. */
  verify?(readBack: Content): Promise<string | undefined>;
}

export interface Rewritten {
  /** False if the plugin was not running, so that nothing has checked the new file. */
  readonly reloaded: boolean;
  /** The file's number in its history. */
  readonly version: number;
}

interface EditorDeps {
  readonly history: FileHistory;
  readonly pending: PendingLoads;
  readonly turns: Turns;
  readonly clock: Clock;
}

/** A game that may be running but cannot be asked could write over any change, so that is refused. */
export async function controlIfRunning(server: GameServer, clock: Clock): Promise<PluginControl | undefined> {
  if (server.rcon.state === "online") {
    const framework = await frameworkOf(server.game);
    return framework === "vanilla" ? undefined : new PluginControl(server, framework, clock);
  }
  if ((await server.host?.supervisor?.isRunning()) === false) return undefined;
  throw new Refusal(
    "offline",
    `${server.rcon.fault} Its plugins may be running, so their files are left alone.`,
  );
}

/**
 * The one way to change a file that a plugin uses. Plugins save as they unload, so the order is: unload, read,
 * change, write, load, read back, and otherwise go back. It checks no permission: that is for its callers.
 */
export class PluginEditor {
  constructor(private readonly deps: EditorDeps) {}

  rewrite(server: GameServer, rewrite: Rewrite): Promise<Rewritten> {
    return this.deps.turns.take(server, () => this.rewriteInTurn(server, rewrite));
  }

  /** For a caller that has the server's turn already. */
  async rewriteInTurn(server: GameServer, rewrite: Rewrite): Promise<Rewritten> {
    const { history, clock } = this.deps;
    const { plugin, path } = rewrite;
    const control = plugin === undefined ? undefined : await controlIfRunning(server, clock);
    if (plugin !== undefined && control && (await control.isLoaded(plugin)))
      return this.#whileUnloaded(server, control, plugin, rewrite);
    const { after } = await this.#write(server, rewrite, async () => undefined);
    return { reloaded: false, version: await history.keep(server, path, after, rewrite) };
  }

  #whileUnloaded(
    server: GameServer,
    control: PluginControl,
    plugin: string,
    rewrite: Rewrite,
  ): Promise<Rewritten> {
    const { pending, history } = this.deps;
    const { path } = rewrite;
    return pending.during(server, plugin, async (undoable) => {
      await control.unload(plugin);
      const { before, after } = await this.#write(server, rewrite, undoable).catch(async (error: unknown) => {
        await control.load(plugin);
        throw error;
      });
      const failure = await loadFault(control, plugin);
      const readBack = await filesOf(server).read(path, LARGEST.data);
      const untouched = after && readBack?.equals(after);
      const fault = failure ?? (untouched ? undefined : await this.#complaint(rewrite, readBack));
      if (!fault)
        return {
          reloaded: true,
          version: await history.keep(server, path, untouched ? after : readBack, rewrite),
        };
      if (await control.isLoaded(plugin)) await control.unload(plugin);
      await putFile(server, path, before);
      const again = (await loadFault(control, plugin)) ?? `${plugin} is running again.`;
      throw new Refusal("game_refused", `${fault} The file was put back as it was. ${again}`);
    });
  }

  async #write(
    server: GameServer,
    { path, change }: Rewrite,
    undoable: (undo: { path: string; number: number }) => Promise<unknown>,
  ): Promise<{ before: Content; after: Content }> {
    const before = await filesOf(server).read(path, LARGEST.data);
    // Both are awaited, so that a refusal does not end the turn while the history is still being written.
    const kept = this.deps.history.keep(server, path, before);
    const changed = (async (): Promise<Content> => change(before))();
    await Promise.allSettled([kept, changed]);
    const after = await changed;
    await undoable({ path, number: await kept });
    if (after) this.deps.history.prepare(after, before);
    await putFile(server, path, after);
    return { before, after };
  }

  /** A file that can no longer be read is a reason to go back, like any other. */
  async #complaint({ verify }: Rewrite, readBack: Content): Promise<string | undefined> {
    return verify?.(readBack).catch((error: unknown) => {
      if (isRefusal(error)) return error.message;
      throw error;
    });
  }
}
