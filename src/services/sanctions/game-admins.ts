import { and, eq } from "drizzle-orm";
import type { Logger } from "../../core/logger.ts";
import type { Db } from "../../db/database.ts";
import { gameAdmins } from "../../db/schema/players.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { decodeText } from "../../formats/text-file.ts";
import type { GameEvents } from "../players/game-events.ts";

const LARGEST_FILE = 4 * 1024 * 1024;

export function parseAdminIds(usersCfg: string): Set<string> {
  const lines = usersCfg.matchAll(/^[ \t]*(?:global\.)?(?:owner|moderator)id[ \t]+"?(\d{17})\b/gim);
  return new Set(Array.from(lines, ([, id = ""]) => id));
}

export function adminRefusalText(server: GameServer): string {
  const advice = server.host ? "" : ", and let them join once so that Garrison sees it";
  return `They are an owner or moderator in game on ${server.name}, and a ban would destroy that entry. Run removeowner or removemoderator first${advice}.`;
}

/**
 * A Rust server's own owners and moderators. No command lists them, so they are read from users.cfg, and where
 * that cannot be had, learnt from the line that announces one who is connecting.
 */
export class GameAdmins {
  readonly #announced = new Set<string>();
  #learnt: Promise<Set<string>> | undefined;

  constructor(
    private readonly deps: { readonly db: Db; readonly log: Logger; readonly gameEvents: GameEvents },
  ) {
    deps.gameEvents.on("admin", ({ server, playerId }) => {
      this.#announced.add(`${server.id} ${playerId}`);
      return this.#learn(server, playerId, true);
    });
    deps.gameEvents.on("join", async ({ server, player, found }) => {
      if (!found && !this.#announced.delete(`${server.id} ${player.id}`))
        await this.#learn(server, player.id, false);
    });
  }

  /** Another node may have led, and learnt more, since this one last did. */
  start(): void {
    this.#learnt = undefined;
  }

  stop(): void {
    this.#announced.clear();
  }

  /** Returns the test of whether a player is one. */
  async on(server: GameServer): Promise<(playerId: string) => boolean> {
    if (server.config.game !== "rust") return () => false;
    const listed = await this.#fromFile(server).catch((error: unknown) => {
      this.deps.log.warn({ err: error }, `The users.cfg of ${server.name} could not be read`);
    });
    if (listed) return (id) => listed.has(id);
    const learnt = await this.#load();
    return (id) => learnt.has(`${server.id} ${id}`);
  }

  async #fromFile({ host, config }: GameServer): Promise<Set<string> | undefined> {
    const path = `server/${config.host?.identity}/cfg/users.cfg`;
    const bytes = await host?.files.read(path, LARGEST_FILE);
    return bytes && parseAdminIds(decodeText(bytes, path).text);
  }

  #load(): Promise<Set<string>> {
    this.#learnt ??= this.deps.db
      .select()
      .from(gameAdmins)
      .then(
        (rows) => new Set(rows.map(({ server, playerId }) => `${server} ${playerId}`)),
        (error: unknown) => {
          this.#learnt = undefined;
          throw error;
        },
      );
    return this.#learnt;
  }

  async #learn({ id: server }: GameServer, playerId: string, isAdmin: boolean): Promise<void> {
    const { db } = this.deps;
    const [learnt, key] = [await this.#load(), `${server} ${playerId}`];
    if (isAdmin) {
      learnt.add(key);
      await db.insert(gameAdmins).values({ server, playerId }).onConflictDoNothing();
    } else if (learnt.delete(key)) {
      await db
        .delete(gameAdmins)
        .where(and(eq(gameAdmins.server, server), eq(gameAdmins.playerId, playerId)));
    }
  }
}
