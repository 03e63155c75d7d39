import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import { listSome, suggest, truncate } from "../../formats/text.ts";
import { type BoundedMonument, type Box, closestTo } from "../../games/rust/world/bounds.ts";
import { squareAt } from "../../games/rust/world/grid.ts";
import { MONUMENT_FINDER, readFinderConfig, withBox } from "../../games/rust/world/monument-finder.ts";
import { formatPosition, parsePosition } from "../../games/rust/world/position.ts";
import type { Access } from "../access/access.ts";
import type { Places, WorldMap } from "../places/places.ts";
import type { PluginEditor } from "../plugin-files/editor.ts";
import { configPath, siteOf } from "../plugin-files/site.ts";
import { spotOn } from "./monuments.ts";

interface BoundsDeps {
  readonly access: Access;
  readonly places: Places;
  readonly pluginEditor: PluginEditor;
}

interface Target {
  readonly monument: string;
  readonly server?: string | undefined;
}

export interface BoundsChange {
  readonly monument: BoundedMonument;
  readonly reloaded: boolean;
}

const PERMISSION = "monuments.bounds";
const LARGEST_SIDE = 2000;

function boxOf(typedSize: string, typedCentre = "0 0 0"): Box {
  const [size, centre] = [parsePosition(typedSize), parsePosition(typedCentre)];
  if (!size || !Object.values(size).every((side) => side > 0 && side <= LARGEST_SIDE))
    throw new Refusal(
      "invalid_input",
      `A size is width, height and depth, each over 0 and up to ${LARGEST_SIDE} m, such as 200 80 150.`,
    );
  if (!centre)
    throw new Refusal(
      "invalid_input",
      "A centre is x, y and z from the monument's own position, such as 0 10 0.",
    );
  return { size, centre };
}

/** Every instance of the one kind of monument that was meant. */
function instancesOf({ monuments }: WorldMap, typed: string): [BoundedMonument, ...BoundedMonument[]] {
  const called = (field: "shortName" | "name"): BoundedMonument[] =>
    monuments.filter((each) => each[field].toLowerCase() === typed.toLowerCase());
  const kinds = (some: readonly BoundedMonument[]): string[] => [
    ...new Set(some.map(({ shortName }) => shortName)),
  ];
  const found = called("shortName").length > 0 ? called("shortName") : called("name");
  const [first, ...others] = found;
  const shown = truncate(typed, 60);
  if (!first)
    throw new Refusal(
      "not_found",
      `This map has no monument "${shown}". ${suggest(shown, kinds(monuments))}`,
    );
  if (kinds(found).length === 1) return [first, ...others];
  throw new Refusal(
    "invalid_input",
    `Several monuments have that name. Give one of ${listSome(kinds(found))}.`,
  );
}

/** What the game does not tell about a monument, and staff enter. */
export class Bounds {
  constructor(private readonly deps: BoundsDeps) {}

  /** Read afresh, since the config may have been edited by hand. */
  async list(actor: Actor, typed: string | undefined): Promise<WorldMap & { server: GameServer }> {
    const { access, places } = this.deps;
    const server = await access.pick(actor, PERMISSION, typed);
    places.forget(server);
    return { ...(await places.mapOf(server)), server };
  }

  async set(
    actor: Actor,
    request: Target & { readonly size: string; readonly centre?: string | undefined },
  ): Promise<BoundsChange> {
    return this.#write(actor, request, boxOf(request.size, request.centre));
  }

  clear(actor: Actor, target: Target): Promise<BoundsChange> {
    return this.#write(actor, target, undefined);
  }

  /** Returns the monument's name and square. */
  async rotate(
    actor: Actor,
    request: Target & { readonly degrees: number; readonly near?: string | undefined },
  ): Promise<string> {
    const { access, places } = this.deps;
    const { server, ...map } = await this.list(actor, request.server);
    const instances = instancesOf(map, request.monument);
    const squareOf = ({ position }: BoundedMonument): string => squareAt(map.grid, position);
    if (instances.length > 1 && request.near === undefined)
      throw new Refusal(
        "invalid_input",
        `The map has several. Say which with near: ${listSome(instances.map(squareOf))}.`,
      );
    const nearest =
      request.near === undefined ? undefined : closestTo(instances, spotOn(map.grid, request.near));
    const monument = nearest?.monument ?? instances[0];
    const place = `${monument.name} (${squareOf(monument)})`;
    await access.perform(
      actor,
      { permission: PERMISSION, server, detail: `${place} turned ${request.degrees}°` },
      () => places.rotate(server, monument, request.degrees),
    );
    return place;
  }

  async #write(actor: Actor, target: Target, box: Box | undefined): Promise<BoundsChange> {
    const { access, places, pluginEditor } = this.deps;
    const { server, ...map } = await this.list(actor, target.server);
    const [monument] = instancesOf(map, target.monument);
    const { shortName } = monument;
    if (!box && monument.approximate && !map.fault)
      throw new Refusal("conflict", `${monument.name} has no custom bounds.`);
    const note = box ? `Bounds of ${shortName}: ${formatPosition(box.size)}` : `No bounds for ${shortName}`;
    return access.perform(actor, { permission: PERMISSION, server, detail: note }, async () => {
      const path = configPath(await siteOf(server), MONUMENT_FINDER);
      const { reloaded } = await pluginEditor.rewrite(server, {
        ...{ path, note, plugin: MONUMENT_FINDER, author: actor },
        change: (current) => withBox(current, path, shortName, box),
        async verify(readBack) {
          const { boxes } = readFinderConfig(JsonDocument.parse(readBack ?? "{}", path).root);
          return boxes.has(shortName) === (box !== undefined)
            ? undefined
            : "On loading, the plugin undid the change.";
        },
      });
      places.forget(server);
      return { monument, reloaded };
    });
  }
}
