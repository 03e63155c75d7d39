import { createHash } from "node:crypto";
import { and, eq } from "drizzle-orm";
import { isRefusal, Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { maps } from "../../db/schema/maps.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { withoutLogPrefix } from "../../games/rust/plugin-lists.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import { type BoundedMonument, closestTo, withBounds } from "../../games/rust/world/bounds.ts";
import { type Grid, gridOf, squareAt } from "../../games/rust/world/grid.ts";
import {
  type FinderConfig,
  MONUMENT_FINDER,
  NO_FINDER_CONFIG,
  readFinderConfig,
} from "../../games/rust/world/monument-finder.ts";
import { type Module, type Monument, parseModules } from "../../games/rust/world/monuments.ts";
import type { Spot } from "../../games/rust/world/position.ts";
import { readMapSettings, readMonuments, readPlayerPosition } from "../../games/rust/world/survey.ts";
import { phrase } from "../../messages/words.ts";
import { readConfig } from "../plugin-files/read-config.ts";
import { isRust, requireRust } from "./rust-only.ts";

export interface WorldMap {
  readonly grid: Grid;
  readonly monuments: readonly BoundedMonument[];
  /** Empty until Monument Finder has listed them. */
  readonly modules: readonly Module[];
  /** Why the bounds in Monument Finder's config could not be read. */
  readonly fault?: string | undefined;
}

type StoredMap = typeof maps.$inferSelect;

/** Knows each Rust server's map, and puts positions into words. */
export class Places {
  readonly #known = new Map<
    GameServer,
    { readonly map: Promise<WorldMap>; readonly unwatch: (() => void)[] }
  >();

  constructor(private readonly deps: { readonly db: Db }) {}

  /** "Launch Site (G12)" or "G12", as plain text. Undefined if the map cannot be had. */
  async nameOf(server: GameServer, spot: Spot): Promise<string | undefined> {
    const map = await this.mapOf(server).catch(tolerate());
    if (!map) return undefined;
    const square = squareAt(map.grid, spot);
    const closest = closestTo(map.monuments, spot);
    return closest?.distance === 0 ? `${closest.monument.name} (${square})` : square;
  }

  /** "at Launch Site (G12)", for staff. What players read words the "at" itself. */
  async describe(server: GameServer, spot: Spot): Promise<string | undefined> {
    const name = await this.nameOf(server, spot);
    return name && `at ${name}`;
  }

  /** As `describe`, for where a player stands or sleeps now. */
  async describePlayer(server: GameServer, playerId: string): Promise<string | undefined> {
    if (!isRust(server)) return undefined;
    const position = await readPlayerPosition(server.game, playerId).catch(tolerate());
    return position && this.describe(server, position);
  }

  /** A map changes only with a restart, and its bounds when Monument Finder loads. It is remembered until then. */
  mapOf(server: GameServer): Promise<WorldMap> {
    const known = this.#known.get(server);
    if (known) return known.map;
    const map = this.#load(server);
    const { events } = server.rcon;
    const unwatch = [
      events.on("state", () => this.forget(server)),
      events.on("line", ({ text }) => {
        if (withoutLogPrefix(text).startsWith("Loaded plugin Monument Finder ")) this.forget(server);
      }),
    ];
    this.#known.set(server, { map, unwatch });
    map.catch(() => this.forget(server));
    return map;
  }

  forget(server: GameServer): void {
    for (const stop of this.#known.get(server)?.unwatch ?? []) stop();
    this.#known.delete(server);
  }

  /** A rotation lasts for as long as a map has that monument in that place. */
  async rotate(server: GameServer, meant: Monument, rotation: number): Promise<void> {
    const thisMap = eq(maps.server, server.id);
    await this.deps.db.transaction(async (tx) => {
      const [stored] = await tx.select().from(maps).where(thisMap).for("update");
      const monuments = (stored?.monuments ?? []).map((each) =>
        isSamePlace(each, meant) ? { ...each, rotation } : each,
      );
      await tx.update(maps).set({ monuments }).where(thisMap);
    });
    this.forget(server);
  }

  async #load(server: GameServer): Promise<WorldMap> {
    requireRust(server);
    const [stored] = await this.deps.db.select().from(maps).where(eq(maps.server, server.id));
    const map = stored && server.rcon.state !== "online" ? stored : await this.#survey(server, stored);
    const { command, boxes, fault } = await finderConfigOf(server);
    return {
      grid: gridOf(server.config.mapSize ?? map.size),
      monuments: map.monuments.map((each) => withBounds(each, boxes)),
      modules: map.modules ?? (await this.#listModules(server, map, command)),
      fault,
    };
  }

  async #survey({ id, name, game }: GameServer, stored: StoredMap | undefined): Promise<StoredMap> {
    const settings = await readMapSettings(game);
    // A new save protocol can lay the same seed out anew. A map's address may hold a token, so it is not stored.
    const identity = [settings, saveProtocolOf((await game.info()).protocol)];
    const key = createHash("sha256").update(JSON.stringify(identity)).digest("hex");
    if (stored?.key === key) return stored;
    if (!(await game.isReady())) throw new Refusal("offline", phrase("mapLoading", { server: name }));
    const monuments = (await readMonuments(game)).map((monument) => ({
      ...monument,
      rotation: stored?.monuments.find((old) => isSamePlace(old, monument))?.rotation,
    }));
    const map = { server: id, key, size: settings.size, monuments, modules: null };
    await this.deps.db.insert(maps).values(map).onConflictDoUpdate({ target: maps.server, set: map });
    return map;
  }

  async #listModules({ game }: GameServer, { server, key }: StoredMap, command: string): Promise<Module[]> {
    const reply = await game.run(`${command} list`).catch(tolerate());
    if (!reply?.text.includes("assets/")) return [];
    const modules = parseModules(reply.text);
    await this.deps.db
      .update(maps)
      .set({ modules })
      .where(and(eq(maps.server, server), eq(maps.key, key)));
    return modules;
  }
}

function isSamePlace(one: Monument, other: Monument): boolean {
  return (
    one.shortName === other.shortName &&
    one.position.x === other.position.x &&
    one.position.z === other.position.z
  );
}

/** A config that cannot be read costs the map its exact bounds, and nothing more. */
async function finderConfigOf(server: GameServer): Promise<FinderConfig & Pick<WorldMap, "fault">> {
  try {
    const root = await readConfig(server, MONUMENT_FINDER);
    return root ? readFinderConfig(root) : NO_FINDER_CONFIG;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { ...NO_FINDER_CONFIG, fault: error.code === "unsupported" ? undefined : error.message };
  }
}
