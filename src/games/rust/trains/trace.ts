import {
  type Direction,
  type Instructions,
  SPEEDS,
  type Speed,
  sameRoute,
  type TrackSelection,
} from "./trigger.ts";

/** In the order of their number, from -3 to 3. */
export const THROTTLES = ["Rev_Hi", "Rev_Med", "Rev_Lo", "Zero", "Fwd_Lo", "Fwd_Med", "Fwd_Hi"] as const;
export const TRACKS = ["Default", "Left", "Right"] as const;

export type Throttle = (typeof THROTTLES)[number];
export type Track = (typeof TRACKS)[number];

export interface Driving {
  readonly throttle: Throttle;
  /** The way that it turns at each junction. */
  readonly track: Track;
}

export interface Train extends Driving {
  readonly conductor: boolean;
  readonly route?: string | undefined;
  readonly destroyed?: boolean | undefined;
}

/** What one trigger did to the train. */
export interface Passage {
  readonly train: Train;
  readonly ignored?: "disabled" | "other route" | "no conductor" | "destroyed";
  readonly boarded?: boolean;
  /** The throttle that it runs against its motion until it is slow enough. */
  readonly braking?: Throttle | undefined;
  readonly stopSeconds?: number;
  readonly commands?: readonly string[] | undefined;
  /** Set if the trigger only sometimes acts. The trace follows the time that it does. */
  readonly chance?: number | undefined;
}

/** What a new conductor does until told otherwise, unless the plugin's config says something else. */
export const USUAL_DRIVING: Driving = { throttle: "Fwd_Hi", track: "Left" };

const USUAL_STOP_SECONDS = 30;
const NEUTRAL = THROTTLES.indexOf("Zero");

function throttled(from: Throttle, speed: Speed | undefined, direction: Direction | undefined): Throttle {
  const now = THROTTLES.indexOf(from) - NEUTRAL;
  const sign = now < 0 ? -1 : 1;
  const heading = direction ? { Fwd: 1, Rev: -1, Invert: -sign }[direction] : sign;
  return THROTTLES[NEUTRAL + heading * (speed ? SPEEDS.indexOf(speed) : Math.abs(now))] ?? from;
}

function steered(from: Track, selection: TrackSelection | undefined): Track {
  if (selection !== "Swap") return selection ?? from;
  return ({ Left: "Right", Right: "Left", Default: "Default" } as const)[from];
}

function obey(train: Train, trigger: Instructions): Passage {
  const { Brake, Speed, Direction, StopDuration = 0, Chance = 0 } = trigger;
  const always = { commands: trigger.Commands, chance: Chance > 0 && Chance < 1 ? Chance : undefined };
  if (trigger.Destroy) return { ...always, train: { ...train, destroyed: true } };

  const stops = Speed === "Zero" || (Brake && !Speed);
  // The plugin reads the departure speed only from a trigger that has a speed.
  const departure = (Speed && trigger.DepartureSpeed) ?? "Med";
  const throttle = throttled(train.throttle, stops ? departure : Speed, Direction);
  return {
    ...always,
    train: { ...train, throttle, track: steered(train.track, trigger.TrackSelection) },
    braking: Brake ? throttled(train.throttle, "Lo", "Invert") : undefined,
    ...(stops && { stopSeconds: StopDuration > 0 ? StopDuration : USUAL_STOP_SECONDS }),
  };
}

function pass(train: Train, trigger: Instructions, defaults: Driving = USUAL_DRIVING): Passage {
  if (train.destroyed) return { train, ignored: "destroyed" };
  if (trigger.Enabled === false) return { train, ignored: "disabled" };
  if (!train.conductor) {
    if (!trigger.AddConductor || trigger.Destroy) return { train, ignored: "no conductor" };
    return { ...obey({ ...defaults, conductor: true, route: trigger.Route }, trigger), boarded: true };
  }
  if (trigger.Route && !sameRoute(trigger.Route, train.route)) return { train, ignored: "other route" };
  return obey(train, trigger);
}

/** The train is taken to finish each stop and each braking before it meets the next trigger. */
export function trace(start: Train, triggers: readonly Instructions[], defaults?: Driving): Passage[] {
  const passages: Passage[] = [];
  for (const trigger of triggers) {
    // A spawner's conductor boards only the train that it spawns, which is the one that starts there.
    const met = passages.length > 0 && trigger.TrainCars ? { ...trigger, AddConductor: false } : trigger;
    passages.push(pass(passages.at(-1)?.train ?? start, met, defaults));
  }
  return passages;
}
