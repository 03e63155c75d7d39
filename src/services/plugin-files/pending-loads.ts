import { and, eq, type SQL } from "drizzle-orm";
import { type Clock, DAY, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { pendingLoads } from "../../db/schema/plugins.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { PluginControl } from "../../games/rust/plugin-control.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { FileHistory } from "./history.ts";
import { controlOf, filesOf, LARGEST } from "./site.ts";
import type { Turns } from "./turns.ts";

type Undo = NonNullable<(typeof pendingLoads.$inferSelect)["undo"]>;

interface PendingLoadsDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly history: FileHistory;
  readonly turns: Turns;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

const RETRY = 3 * SECOND;

export async function putFile(server: GameServer, path: string, content: Buffer | undefined): Promise<void> {
  await (content ? filesOf(server).write(path, content) : filesOf(server).remove(path));
}

/** Why a plugin did not load, if the game says that it did not. */
export function loadFault(control: PluginControl, plugin: string): Promise<string | undefined> {
  return control.load(plugin).then(
    () => undefined,
    (error: unknown) => {
      if (isRefusal(error, "game_refused")) return error.message;
      throw error;
    },
  );
}

function rowOf({ id }: GameServer, plugin: string): SQL | undefined {
  return and(eq(pendingLoads.server, id), eq(pendingLoads.plugin, plugin));
}

/** Sees to it that a plugin runs again after a change that a crash or a lost connection cut off. */
export class PendingLoads extends Loop {
  constructor(private readonly parts: PendingLoadsDeps) {
    super("Loading plugins again", parts, () => this.#finishAll());
  }

  /**
   * Runs a change that must leave the plugin loaded. The change calls `undoable` before it writes a file. Unless
   * it ends in a clear yes or no, it is finished later.
   */
  async during<Result>(
    server: GameServer,
    plugin: string,
    change: (undoable: (undo: Undo) => Promise<unknown>) => Promise<Result>,
  ): Promise<Result> {
    const { db } = this.parts;
    await db.insert(pendingLoads).values({ server: server.id, plugin }).onConflictDoNothing();
    try {
      const result = await change((undo) =>
        db.update(pendingLoads).set({ undo }).where(rowOf(server, plugin)),
      );
      await this.forget(server, plugin);
      return result;
    } catch (error) {
      if (isRefusal(error, "game_refused", "conflict", "invalid_input", "not_found"))
        await this.forget(server, plugin);
      else this.wake();
      throw error;
    }
  }

  async forget(server: GameServer, plugin: string): Promise<void> {
    await this.parts.db.delete(pendingLoads).where(rowOf(server, plugin));
  }

  async #finishAll(): Promise<number> {
    const { db, fleet, turns } = this.parts;
    const waiting = (await db.select().from(pendingLoads)).flatMap(({ server: id, plugin }) => {
      const server = fleet.find(id);
      return server ? { server, plugin } : [];
    });
    for (const { server, plugin } of waiting.filter(({ server }) => server.rcon.state === "online"))
      await turns.take(server, () => this.#finish(server, plugin)).catch(tolerate());
    return waiting.length > 0 ? RETRY : DAY;
  }

  async #finish(server: GameServer, plugin: string): Promise<void> {
    const { db, staffLog, clock } = this.parts;
    const [row] = await db.select().from(pendingLoads).where(rowOf(server, plugin));
    if (!row || !(await server.game.isReady())) return;
    const text = await this.#revive(server, await controlOf(server, clock), plugin, row.undo);
    await db.transaction(async (tx) => {
      await tx.delete(pendingLoads).where(rowOf(server, plugin));
      await staffLog.alert(tx, {
        server,
        title: `A change to ${plugin} on ${server.name} was cut off`,
        text,
      });
    });
  }

  async #revive(
    server: GameServer,
    control: PluginControl,
    plugin: string,
    undo: Undo | null,
  ): Promise<string> {
    const { history } = this.parts;
    // This is the second time of asking, so silence counts as a failure.
    const load = (): Promise<string | undefined> =>
      loadFault(control, plugin).catch((error: unknown) => {
        if (isRefusal(error, "unknown_outcome") && server.rcon.state === "online") return error.message;
        throw error;
      });
    const fault = await load();
    if (!fault)
      return `It is loaded again. ${undo ? `Look at ${undo.path} to see whether the change was made.` : "Nothing was changed."}`;
    if (!undo) return fault;
    const earlier = await history.content(server, undo.path, undo.number);
    // Somebody may have worked on the file while Garrison was away.
    await history.keep(server, undo.path, await filesOf(server).read(undo.path, LARGEST.data));
    await putFile(server, undo.path, earlier);
    if (!earlier && undo.path.endsWith(".cs")) return `${fault} Its file was taken away again.`;
    return `${fault} ${undo.path} was put back as it was. ${(await load()) ?? "The plugin is loaded again."}`;
  }
}
