import { createHash } from "node:crypto";
import { eq } from "drizzle-orm";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { maps } from "../../db/schema/maps.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type BoundedMonument, closestTo, withBounds } from "../../games/rust/world/bounds.ts";
import { type Grid, gridOf, squareAt } from "../../games/rust/world/grid.ts";
import type { Spot } from "../../games/rust/world/position.ts";
import { readMapSettings, readMonuments, readPlayerPosition } from "../../games/rust/world/survey.ts";

export interface WorldMap {
  readonly grid: Grid;
  readonly monuments: readonly BoundedMonument[];
}

type StoredMap = typeof maps.$inferSelect;

/** Knows each Rust server's map, and puts positions into words. */
export class Places {
  readonly #known = new Map<GameServer, Promise<WorldMap>>();

  constructor(private readonly deps: { readonly db: Db }) {}

  /** "at Launch Site (G12)" or "at G12", as plain text. Undefined if the map cannot be had. */
  async describe(server: GameServer, spot: Spot): Promise<string | undefined> {
    const map = await this.mapOf(server).catch(unlessRefused);
    if (!map) return undefined;
    const square = squareAt(map.grid, spot);
    const closest = closestTo(map.monuments, spot);
    return closest?.distance === 0 ? `at ${closest.monument.name} (${square})` : `at ${square}`;
  }

  /** As `describe`, for where a player stands or sleeps now. */
  async describePlayer(server: GameServer, playerId: string): Promise<string | undefined> {
    if (server.config.game !== "rust") return undefined;
    const position = await readPlayerPosition(server.game, playerId).catch(unlessRefused);
    return position && this.describe(server, position);
  }

  /** A map changes only with a restart, so it is remembered for as long as the connection lasts. */
  mapOf(server: GameServer): Promise<WorldMap> {
    const known = this.#known.get(server);
    if (known) return known;
    const loading = this.#load(server);
    const forget = (): void => {
      stopWatching();
      this.#known.delete(server);
    };
    const stopWatching = server.rcon.events.on("state", forget);
    loading.catch(forget);
    this.#known.set(server, loading);
    return loading;
  }

  async #load(server: GameServer): Promise<WorldMap> {
    if (server.config.game !== "rust")
      throw new Refusal(
        "unsupported",
        `Only Rust has a map to read, and ${server.name} is not a Rust server.`,
      );
    const [stored] = await this.deps.db.select().from(maps).where(eq(maps.server, server.id));
    const { size, monuments } =
      stored && server.rcon.state !== "online" ? stored : await this.#survey(server, stored);
    return { grid: gridOf(size), monuments: monuments.map((each) => withBounds(each, new Map())) };
  }

  async #survey({ id, name, game }: GameServer, stored: StoredMap | undefined): Promise<StoredMap> {
    const settings = await readMapSettings(game);
    // A map's address may hold a token, so it is not stored.
    const key = createHash("sha256").update(JSON.stringify(settings)).digest("hex");
    if (stored?.key === key) return stored;
    if (!(await game.isReady()))
      throw new Refusal("offline", `${name} is still loading its map. Try again shortly.`);
    const map = { server: id, key, size: settings.size, monuments: await readMonuments(game), modules: null };
    await this.deps.db.insert(maps).values(map).onConflictDoUpdate({ target: maps.server, set: map });
    return map;
  }
}

function unlessRefused(error: unknown): undefined {
  if (isRefusal(error)) return undefined;
  throw error;
}
