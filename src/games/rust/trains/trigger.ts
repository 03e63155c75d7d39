import { Refusal } from "../../../core/refusal.ts";
import { truncate } from "../../../formats/text.ts";
import type { Position } from "../world/position.ts";

export const WORKCARTS = "AutomatedWorkcarts";

/** In the order of their throttle, from 0 to 3. */
export const SPEEDS = ["Zero", "Lo", "Med", "Hi"] as const;
export const DIRECTIONS = ["Fwd", "Rev", "Invert"] as const;
export const TRACK_SELECTIONS = ["Default", "Left", "Right", "Swap"] as const;
export const TUNNEL_TYPES = [
  "TrainStation",
  "BarricadeTunnel",
  "LootTunnel",
  "Intersection",
  "VerticalIntersection",
  "LargeIntersection",
] as const;
export const TRAIN_CARS = [
  ...["Locomotive", "Sedan", "Workcart", "WorkcartCovered", "WagonA", "WagonB", "WagonC"],
  ...["WagonFuel", "WagonLoot", "WagonResource", "Caboose"],
] as const;

export type Speed = (typeof SPEEDS)[number];
export type Direction = (typeof DIRECTIONS)[number];
export type TrackSelection = (typeof TRACK_SELECTIONS)[number];
export type TunnelType = (typeof TUNNEL_TYPES)[number];

/** Each kind has a file of its own, and counts its ids from 1. */
export type TriggerKind = "map" | "tunnel";

/** What a trigger tells a train. The names are those of the plugin's files. */
export interface Instructions {
  readonly Enabled?: boolean | undefined;
  readonly Route?: string | undefined;
  readonly AddConductor?: boolean | undefined;
  readonly Brake?: boolean | undefined;
  readonly Destroy?: boolean | undefined;
  readonly Direction?: Direction | undefined;
  readonly Speed?: Speed | undefined;
  readonly TrackSelection?: TrackSelection | undefined;
  readonly StopDuration?: number | undefined;
  readonly DepartureSpeed?: Speed | undefined;
  /** From 0 to 1, where 0 means always. */
  readonly Chance?: number | undefined;
  readonly Commands?: readonly string[] | undefined;
  readonly TrainCars?: readonly string[] | undefined;
}

export interface Trigger extends Instructions {
  readonly Id: number;
  /** On the map, or from the middle of the tunnel. */
  readonly Position: Position;
  readonly TunnelType?: string | undefined;
  readonly RotationAngle?: number | undefined;
}

export interface TriggerId {
  readonly kind: TriggerKind;
  readonly number: number;
}

/** M3 or T12. */
export function labelOf({ Id, TunnelType }: Pick<Trigger, "Id" | "TunnelType">): string {
  return `${TunnelType ? "T" : "M"}${Id}`;
}

export function readTriggerId(text: string): TriggerId | undefined {
  const [, letter, digits] = /^#?([MT])(\d{1,9})$/.exec(text.trim().toUpperCase()) ?? [];
  return letter ? { kind: letter === "M" ? "map" : "tunnel", number: Number(digits) } : undefined;
}

export function parseTriggerId(text: string): TriggerId {
  const id = readTriggerId(text);
  if (id) return id;
  throw new Refusal(
    "invalid_input",
    `"${truncate(text, 40)}" is not a trigger's id. A map trigger's is like M3, and a tunnel trigger's like T12.`,
  );
}

export function findTrigger(triggers: readonly Trigger[], { kind, number }: TriggerId): Trigger {
  const label = `${kind === "map" ? "M" : "T"}${number}`;
  const found = triggers.find((trigger) => labelOf(trigger) === label);
  if (found) return found;
  throw new Refusal("not_found", `There is no trigger ${label}. See /trains list.`);
}

export function nextId(triggers: readonly Trigger[]): number {
  return triggers.reduce((highest, { Id }) => Math.max(highest, Id), 0) + 1;
}

export function sameRoute(one: string | undefined, other: string | undefined): boolean {
  return one?.toLowerCase() === other?.toLowerCase();
}

/** Routes whose triggers no train will obey, because no enabled trigger gives a conductor that route. */
export function unservedRoutes(triggers: readonly Trigger[]): string[] {
  const routed = triggers.filter(({ Enabled, Route }) => Enabled !== false && Route);
  const routes = new Map(routed.toReversed().map(({ Route = "" }) => [Route.toLowerCase(), Route]));
  for (const { AddConductor, Destroy, Route = "" } of routed)
    if (AddConductor && !Destroy) routes.delete(Route.toLowerCase());
  return [...routes.values()].sort();
}
