import { Refusal } from "../../../core/refusal.ts";
import { plural } from "../../../formats/text.ts";
import type { Position } from "../world/position.ts";
import { labelOf, type Trigger } from "./trigger.ts";
import { parseCars, replaced, updated } from "./words.ts";

/** One change to a trigger, as JSON can hold it. */
export type Edit =
  | { readonly verb: "update" | "replace" | "cars"; readonly words: string }
  | { readonly verb: "move"; readonly position: Position }
  | { readonly verb: "rotate"; readonly degrees: number }
  | { readonly verb: "add-command"; readonly command: string }
  | { readonly verb: "remove-command"; readonly number: number }
  | { readonly verb: "remove" };

/** Undefined if the trigger is gone. */
export function edited(trigger: Trigger, edit: Edit): Trigger | undefined {
  const { Commands = [] } = trigger;
  switch (edit.verb) {
    case "update":
      return updated(trigger, edit.words);
    case "replace":
      return replaced(trigger, edit.words);
    case "cars":
      return { ...trigger, TrainCars: parseCars(edit.words) };
    case "move":
      return { ...trigger, Position: edit.position };
    case "rotate":
      return { ...trigger, RotationAngle: edit.degrees };
    case "add-command":
      return { ...trigger, Commands: [...Commands, edit.command] };
    case "remove-command":
      if (edit.number <= Commands.length)
        return { ...trigger, Commands: Commands.toSpliced(edit.number - 1, 1) };
      throw new Refusal("not_found", `${labelOf(trigger)} has ${plural(Commands.length, "command")}.`);
    case "remove":
      return undefined;
  }
}
