import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { plural } from "../../formats/text.ts";
import {
  readWorkcartsConfig,
  resetTrains,
  respawnTrain,
  type WorkcartsConfig,
} from "../../games/rust/trains/plugin.ts";
import { type Passage, type Throttle, type Track, type Train, trace } from "../../games/rust/trains/trace.ts";
import {
  findTrigger,
  type Instructions,
  labelOf,
  parseTriggerId,
  readTriggerId,
  sameRoute,
  type Trigger,
  type TriggerKind,
  WORKCARTS,
} from "../../games/rust/trains/trigger.ts";
import type { TriggerFile } from "../../games/rust/trains/trigger-file.ts";
import { added, splitWords } from "../../games/rust/trains/words.ts";
import type { Grid } from "../../games/rust/world/grid.ts";
import type { Pictures } from "../../pictures/pictures.ts";
import { WORLD_MAP } from "../../pictures/world-map.ts";
import type { Access } from "../access/access.ts";
import { drawingOf } from "../monuments/drawing.ts";
import type { Places } from "../places/places.ts";
import { requireRust } from "../places/rust-only.ts";
import type { PluginEditor } from "../plugin-files/editor.ts";
import { readConfig } from "../plugin-files/read-config.ts";
import { Depot } from "./depot.ts";
import { warningsOn } from "./warnings.ts";

interface TrainsDeps {
  readonly access: Access;
  readonly places: Places;
  readonly pictures: Pictures;
  readonly pluginEditor: PluginEditor;
}

interface Filter {
  readonly server?: string | undefined;
  readonly route?: string | undefined;
  readonly kind?: TriggerKind | undefined;
}

export interface Timetable {
  readonly server: GameServer;
  readonly grid: Grid;
  /** The map's and then the tunnels', each by route. */
  readonly triggers: readonly Trigger[];
  readonly warnings: readonly string[];
}

export interface TraceRequest extends Omit<Filter, "kind"> {
  /** Ids, or between commas the words of a trigger that is not there yet. */
  readonly triggers: string;
  readonly throttle?: Throttle | undefined;
  readonly track?: Track | undefined;
  readonly conductor?: boolean | undefined;
}

export interface Journey {
  readonly start: Train;
  readonly steps: readonly (Passage & { readonly label: string })[];
}

const MOST_STEPS = 50;

export async function networkOf(depot: Depot): Promise<{ all: Trigger[]; config: WorkcartsConfig }> {
  const [map, tunnel] = [await depot.read("map"), await depot.read("tunnel")];
  const config = readWorkcartsConfig(await readConfig(depot.server, WORKCARTS));
  return { all: [...map.triggers, ...tunnel.triggers], config };
}

/** Shows a server's triggers, and has its plugin act on its trains. */
export class Trains {
  constructor(private readonly deps: TrainsDeps) {}

  /** A route's triggers come with those that have none, since its trains obey both. */
  async list(actor: Actor, { server, route, kind }: Filter): Promise<Timetable> {
    const depot = await this.#depot(actor, "trains.view", server);
    const { all, config } = await networkOf(depot);
    const routeOf = ({ Route = "" }: Trigger): string => Route.toLowerCase();
    const triggers = all
      .filter(({ Route }) => route === undefined || !Route || sameRoute(Route, route.replace(/^@/, "")))
      .filter(({ TunnelType }) => kind === undefined || (kind === "tunnel") === (TunnelType !== undefined))
      .sort(
        (a, b) => Number(!b.TunnelType) - Number(!a.TunnelType) || routeOf(a).localeCompare(routeOf(b), "en"),
      );
    const earlier = await depot.leftBehind();
    const warnings = warningsOn(triggers, all, config);
    if (earlier)
      warnings.push(
        `This map had ${plural(earlier.triggers.length, "trigger")} in an earlier wipe. /trains carry brings them back.`,
      );
    return {
      server: depot.server,
      grid: (await this.deps.places.mapOf(depot.server)).grid,
      triggers,
      warnings,
    };
  }

  /** Returns a PNG file. Tunnel triggers are not on it, because the game does not say where its tunnels are. */
  async draw(actor: Actor, filter: Filter): Promise<Buffer> {
    const { server, grid, triggers } = await this.list(actor, { ...filter, kind: "map" });
    const pins = triggers.map((trigger) => {
      const route = triggers.find(({ Route }) => sameRoute(Route, trigger.Route))?.Route;
      return {
        label: labelOf(trigger),
        at: trigger.Position,
        group: route ? `@${route}` : "Every train",
        hollow: trigger.Enabled === false,
      };
    });
    const { monuments } = await this.deps.places.mapOf(server);
    return this.deps.pictures.draw(WORLD_MAP, drawingOf(server, grid, monuments, { pins }));
  }

  /** Unless told otherwise, the train has a conductor already if the first trigger does not give it one. */
  async trace(actor: Actor, request: TraceRequest): Promise<Journey> {
    const { all, config } = await networkOf(await this.#depot(actor, "trains.view", request.server));
    const stops = request.triggers.split(",").flatMap((part): { label: string; trigger: Instructions }[] => {
      const words = splitWords(part);
      if (words.length > 0 && !words.some(readTriggerId))
        return [{ label: words.join(" "), trigger: added(part) }];
      return words
        .map((word) => findTrigger(all, parseTriggerId(word)))
        .map((trigger) => ({ label: labelOf(trigger), trigger }));
    });
    if (stops.length === 0 || stops.length > MOST_STEPS)
      throw new Refusal("invalid_input", `Give from 1 to ${MOST_STEPS} triggers, such as M1 M2 M3.`);
    const { throttle = config.driving.throttle, track = config.driving.track } = request;
    const conductor = request.conductor ?? !stops[0]?.trigger.AddConductor;
    const start = { throttle, track, conductor, route: request.route?.replace(/^@/, "") };
    const passages = trace(
      start,
      stops.map(({ trigger }) => trigger),
      config.driving,
    );
    return {
      start,
      steps: passages.map((passage, index) => ({ ...passage, label: stops[index]?.label ?? "" })),
    };
  }

  async export(actor: Actor, { server, kind = "map" }: Filter): Promise<TriggerFile> {
    return (await this.#depot(actor, "trains.view", server)).read(kind);
  }

  async respawn(actor: Actor, typed: string | undefined, id: string): Promise<Trigger> {
    const depot = await this.#depot(actor, "trains.edit", typed);
    const [{ server }, wanted] = [depot, parseTriggerId(id)];
    const trigger = findTrigger((await depot.read(wanted.kind)).triggers, wanted);
    const deed = { permission: "trains.edit", server, detail: `Respawned ${labelOf(trigger)}` } as const;
    await this.deps.access.perform(actor, deed, () => respawnTrain(server.game, trigger));
    return trigger;
  }

  /** Returns how many conductors were removed. */
  async reset(actor: Actor, typed: string): Promise<number> {
    const { access } = this.deps;
    const server = requireRust(await access.pick(actor, "trains.edit", typed));
    return access.perform(actor, { permission: "trains.edit", server, detail: "Reset all trains" }, () =>
      resetTrains(server.game),
    );
  }

  async #depot(
    actor: Actor,
    permission: "trains.view" | "trains.edit",
    typed: string | undefined,
  ): Promise<Depot> {
    return Depot.of(await this.deps.access.pick(actor, permission, typed), this.deps.pluginEditor);
  }
}
