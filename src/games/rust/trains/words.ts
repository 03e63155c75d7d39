import { Refusal } from "../../../core/refusal.ts";
import { nearest, suggest, truncate } from "../../../formats/text.ts";
import {
  DIRECTIONS,
  type Instructions,
  SPEEDS,
  TRACK_SELECTIONS,
  TRAIN_CARS,
  type Trigger,
} from "./trigger.ts";

const NUMBER = /^[+-]?(\d{1,9}(\.\d*)?|\.\d+)$/;
const SWITCHES = ["Conductor", "Brake", "Destroy", "Enabled", "Disabled"];
const MOST_CARS = 50;

export function splitWords(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

function oneOf<Word extends string>(words: readonly Word[], typed: string): Word | undefined {
  return words.find((word) => word.toLowerCase() === typed.toLowerCase());
}

/** A name that ends in `_R` is that car the other way round. The plugin has no reversed Sedan. */
function carNamed(typed: string): string | undefined {
  const car = oneOf(TRAIN_CARS, typed.replace(/_r$/i, ""));
  return car && /_r$/i.test(typed) && car !== "Sedan" ? `${car}_R` : car;
}

function coupled(cars: readonly string[]): readonly string[] {
  if (cars.length <= MOST_CARS) return cars;
  throw new Refusal("invalid_input", `A train may have up to ${MOST_CARS} cars.`);
}

export function parseCars(text: string): readonly string[] {
  return coupled(
    splitWords(text).map((typed) => {
      const car = carNamed(typed);
      if (car) return car;
      const word = truncate(typed, 40);
      throw new Refusal("invalid_input", `"${word}" is not a train car. ${suggest(word, TRAIN_CARS)}`);
    }),
  );
}

/** The plugin's rules, in its order: the first that fits a word decides what it means. */
function meaningOf(word: string, soFar: Instructions): Instructions | undefined {
  if (/^(conductor|start)$/i.test(word)) return { AddConductor: true };
  if (/^brake/i.test(word)) return { Brake: true };
  if (/^destroy/i.test(word)) return { Destroy: true };
  if (/^enable/i.test(word)) return { Enabled: true };
  if (/^disable/i.test(word)) return { Enabled: false };
  const car = carNamed(word);
  if (car) return { TrainCars: coupled([...(soFar.TrainCars ?? []), car]) };
  if (word.endsWith("%") && NUMBER.test(word.slice(0, -1)))
    return { Chance: Number(Math.min(1, Math.max(0, Number(word.slice(0, -1)) / 100)).toPrecision(7)) };
  if (NUMBER.test(word)) return { StopDuration: Number(word) };
  if (/^@./.test(word)) return { Route: word.slice(1) };
  const Speed = oneOf(SPEEDS, word);
  if (Speed) return soFar.Speed === "Zero" ? { DepartureSpeed: Speed } : { Speed };
  const Direction = oneOf(DIRECTIONS, word);
  if (Direction) return { Direction };
  const TrackSelection = oneOf(TRACK_SELECTIONS, word);
  return TrackSelection && { TrackSelection };
}

function notAnOption(typed: string): Refusal {
  const word = truncate(typed, 40);
  const match = nearest(word, [...SPEEDS, ...DIRECTIONS, ...TRACK_SELECTIONS, ...SWITCHES, ...TRAIN_CARS]);
  const choices = [SPEEDS, DIRECTIONS, TRACK_SELECTIONS, SWITCHES]
    .map((words) => words.join(", "))
    .join("; ");
  const help = match
    ? `Did you mean "${match}"?`
    : `The options are ${choices}; a train car, @route, seconds, or a chance such as 50%.`;
  return new Refusal("invalid_input", `"${word}" is not a trigger option. ${help}`);
}

/** As `awt.update`: the words add to what is there, so `Hi` on a stop sets the speed at which it departs. */
export function updated<Base extends Instructions>(base: Base, text: string): Base {
  let result = base;
  for (const word of splitWords(text)) {
    const meaning = meaningOf(word, result);
    if (!meaning) throw notAnOption(word);
    result = { ...result, ...meaning };
  }
  return result;
}

/** As `awt.add`: a trigger that would do nothing else is a stop. */
export function added(text: string): Instructions {
  const made = updated<Instructions>({}, text);
  const { TrainCars, AddConductor, Destroy, Brake, Speed, Direction, TrackSelection } = made;
  const acts = TrainCars ?? AddConductor ?? Destroy ?? Brake ?? Speed ?? Direction ?? TrackSelection;
  return acts ? made : { ...made, Speed: "Zero" };
}

/** As `awt.replace`: only where the trigger is and how it is turned are kept. */
export function replaced({ Id, Position, TunnelType, RotationAngle }: Trigger, text: string): Trigger {
  return updated<Trigger>({ Id, Position, TunnelType, RotationAngle }, text);
}

/** The words that would make these instructions, commands apart. */
export function wordsOf(given: Instructions): string {
  const words = [
    given.Route && `@${given.Route}`,
    ...(given.TrainCars ?? []),
    given.AddConductor && "Conductor",
    given.Destroy && "Destroy",
    given.Brake && "Brake",
    given.Direction,
    given.Speed,
    given.StopDuration && String(given.StopDuration),
    given.Speed === "Zero" && given.DepartureSpeed,
    given.TrackSelection,
    given.Chance && `${Number((given.Chance * 100).toFixed(4))}%`,
    given.Enabled === false && "Disabled",
  ];
  return words.filter(Boolean).join(" ");
}
