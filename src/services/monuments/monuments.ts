import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import { closestTo, type Nearness } from "../../games/rust/world/bounds.ts";
import { centreOf, columnName, type Grid } from "../../games/rust/world/grid.ts";
import { parsePosition, type Spot } from "../../games/rust/world/position.ts";
import { phrase } from "../../messages/words.ts";
import type { Pictures } from "../../pictures/pictures.ts";
import { WORLD_MAP } from "../../pictures/world-map.ts";
import type { Access } from "../access/access.ts";
import type { Places, WorldMap } from "../places/places.ts";
import { isRust } from "../places/rust-only.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { Callers } from "../world/callers.ts";
import { drawingOf } from "./drawing.ts";
import { locatePlayer } from "./whereabouts.ts";

interface MonumentsDeps {
  readonly access: Access;
  readonly callers: Callers;
  readonly players: PlayerDirectory;
  readonly places: Places;
  readonly pictures: Pictures;
}

interface Search {
  readonly server?: string | undefined;
  readonly filter?: string | undefined;
}

interface Origin {
  readonly server?: string | undefined;
  readonly to?: string | undefined;
  readonly player?: string | undefined;
}

/** `x y z`, or the middle of a grid square. */
export function spotOn(grid: Grid, typed: string): Spot {
  const spot = parsePosition(typed) ?? centreOf(grid, typed);
  if (spot) return spot;
  const last = `${columnName(grid.squares - 1)}${grid.squares - 1}`;
  throw new Refusal(
    "invalid_input",
    phrase("monumentsBadPlace", { typed: truncate(singleLine(typed), 40), last }),
  );
}

/** What anyone may know about a server's map. */
export class Monuments {
  constructor(private readonly deps: MonumentsDeps) {}

  /** The filter is any part of a name, a short name or a kind. */
  async list(
    actor: Actor,
    { server: typed, filter = "" }: Search,
  ): Promise<WorldMap & { server: GameServer }> {
    const server = await this.deps.callers.serverOf(actor, typed, isRust);
    const map = await this.deps.places.mapOf(server);
    const holds = (...texts: string[]): boolean =>
      texts.some((text) => text.toLowerCase().includes(filter.toLowerCase()));
    return {
      ...{ ...map, server },
      monuments: map.monuments
        .filter(({ name, shortName, type }) => holds(name, shortName, type))
        .sort((a, b) => a.name.localeCompare(b.name, "en")),
      modules: map.modules.filter(({ shortName, kind }) => holds(shortName, kind)),
    };
  }

  async closest(
    actor: Actor,
    { server: typed, to, player }: Origin,
  ): Promise<Nearness & { grid: Grid; spot: Spot }> {
    if ((to === undefined) === (player === undefined))
      throw new Refusal("invalid_input", phrase("monumentsWhere"));
    const { server, grid, monuments } = await this.list(actor, { server: typed });
    const spot =
      to === undefined ? await locatePlayer(this.deps, actor, server, player ?? "") : spotOn(grid, to);
    const nearness = closestTo(monuments, spot);
    if (nearness) return { ...nearness, grid, spot };
    throw new Refusal("not_found", phrase("monumentsNone", { server: server.name }));
  }

  /** Returns a PNG file. */
  async draw(actor: Actor, search: Search): Promise<Buffer> {
    const { server, grid, monuments } = await this.list(actor, search);
    const words = await this.deps.callers.wordsFor(actor);
    return this.deps.pictures.draw(WORLD_MAP, drawingOf(server, grid, monuments, { words }));
  }
}
