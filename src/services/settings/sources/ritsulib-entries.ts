import { Refusal } from "../../../core/refusal.ts";
import type { Binding, ButtonEntry, Choice, Entry, SliderEntry, Viewer } from "../model.ts";
import { Fields, textOf } from "./ritsulib-fields.ts";

export interface SchemaOptions {
  /** Where the values of the global scope live. The default is `global`. */
  readonly binding?: Binding | undefined;
  /** Runs a button's action. Without it, a button says that only the game can run it. */
  onPress?(key: string, viewer: Viewer): ReturnType<ButtonEntry["press"]>;
}

/** .NET rounds halves to the even number. */
function rounded(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

function rangeOf(fields: Fields, whole: boolean): Pick<SliderEntry, "min" | "max" | "step" | "default"> {
  const read = (name: string): number | undefined => {
    const value = fields.number(name);
    return whole && value !== undefined ? rounded(value) : value;
  };
  const [ends, step] = [[read("min") ?? 0, read("max") ?? 100], read("step") ?? 1];
  return {
    min: Math.min(...ends),
    max: Math.max(...ends),
    step: step > 0 ? step : 1,
    default: read("defaultValue"),
  };
}

function optionsOf(fields: Fields): Choice[] {
  const options = fields.list("options").flatMap((option) => {
    const own = new Fields(typeof option === "string" ? { value: option } : option);
    const value = own.string("value");
    return value === undefined ? [] : { value, label: own.text("label") };
  });
  return [...new Map(options.map((option) => [option.value, option])).values()];
}

function onlyInGame(): never {
  throw new Refusal("unsupported", "This button runs code inside the mod, which only the game can do.");
}

/** Undefined for an entry that RitsuLib would skip. `pageOf` gives the id of another page of the schema. */
export function entryOf(
  fields: Fields,
  options: SchemaOptions,
  pageOf: (id: string) => string,
): Entry | undefined {
  const id = fields.string("id");
  if (id === undefined) return undefined;
  const key = fields.string("key") ?? id;
  const scope = fields.string("scope")?.toLowerCase().replace(/[_-]/g, "");
  const shown = { id, label: fields.text("label"), description: fields.text("description") };
  const bound = {
    ...shown,
    key,
    binding: scope === "profile" ? "member" : scope === "inmemory" ? "memory" : options.binding,
  } as const;
  const preset = fields.any("defaultValue");
  const textual = { ...bound, default: typeof preset === "string" ? preset : undefined };
  const type = fields.string("type")?.toLowerCase().replaceAll("-", "");
  switch (type) {
    case "toggle":
      return { ...bound, type, default: fields.flag("defaultValue") };
    case "slider":
    case "intslider":
      return {
        ...bound,
        type: type === "slider" ? type : "int-slider",
        ...rangeOf(fields, type !== "slider"),
      };
    case "choice": {
      const choices = optionsOf(fields);
      const presentation = fields.string("presentation") === "dropdown" ? "dropdown" : "stepper";
      const chosen = choices.find(({ value }) => value.toLowerCase() === textual.default?.toLowerCase());
      return choices.length > 0
        ? { ...bound, type, options: choices, presentation, default: chosen?.value }
        : undefined;
    }
    case "string":
    case "multiline":
    case "multilinestring": {
      const limit = Math.floor(fields.number("maxLength") ?? 0);
      const own = { placeholder: fields.text("placeholder"), maxLength: limit >= 1 ? limit : undefined };
      return { ...textual, ...own, type: type === "string" ? type : "multiline-string" };
    }
    case "color":
      return { ...textual, type, alpha: fields.flag("editAlpha") };
    case "keybinding":
      return {
        ...textual,
        type: "key-binding",
        allowModifierCombos: fields.flag("allowModifierCombos"),
        allowModifierOnly: fields.flag("allowModifierOnly"),
        distinguishModifierSides: fields.flag("distinguishModifierSides"),
      };
    case "button": {
      const tone = (["accent", "danger"] as const).find(
        (each) => each === fields.string("tone")?.toLowerCase(),
      );
      const press: ButtonEntry["press"] = (viewer) => (options.onPress ?? onlyInGame)(key, viewer);
      // Its page may be open to members, for the sake of their own values.
      return {
        ...shown,
        type,
        tone,
        permission: "settings.edit",
        buttonText: fields.text("buttonText"),
        press,
      };
    }
    case "subpage": {
      const target = fields.string("targetPageId");
      return target === undefined ? undefined : { ...shown, type, page: pageOf(target) };
    }
    case "header":
    case "paragraph":
      return { ...shown, type };
    case "infocard":
      return { ...shown, type: "info-card", body: fields.text("body") };
    case "hotkeysummary":
    case "runtimehotkeysummary": {
      const bindings = fields.list("bindings").map((each) => textOf(each) ?? "");
      return { ...shown, type: "hotkey-summary", bindings, body: fields.text("body") };
    }
    default:
      return undefined;
  }
}
