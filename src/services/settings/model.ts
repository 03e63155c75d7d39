import type { Actor } from "../../core/actor.ts";
import type { Guard } from "../../core/permissions.ts";

/** Plain text, text by language code, or a function that is asked each time that the page is shown. */
export type Text = string | Readonly<Record<string, string>> | ((language: string) => string);

/** Where a value lives. The two kinds of file need a page that is per server. */
export type Binding =
  /** In Postgres, one for everybody. On a page that is per server, one for each server. */
  | "global"
  /** In Postgres, one for each member. */
  | "member"
  /** Until Garrison stops. */
  | "memory"
  /** In a plugin's config. The plugin is reloaded with each change. */
  | { readonly plugin: string }
  /** In a JSON file, or a TOML file of DedicatedServerMod, in the server's folder. */
  | { readonly file: string };

export interface Viewer {
  readonly member: Actor;
  /** The server's id, on a page that is per server. */
  readonly server: string | undefined;
}

/** The values of a page, or of a group, by the ids of their entries. */
export type Values = Readonly<Record<string, unknown>>;

interface Shown {
  readonly id: string;
  /** The default is the id. */
  readonly label?: Text | undefined;
  readonly description?: Text | undefined;
  /** If this throws, the entry is shown. */
  visibleWhen?(values: Values): boolean;
}

interface Bound<Value> extends Shown {
  /** The default is the id. In a file it may be a dotted path. */
  readonly key?: string | readonly string[] | undefined;
  /** The default is the page's. */
  readonly binding?: Binding | undefined;
  readonly default?: Value | undefined;
  /** The value is never shown or logged. */
  readonly secret?: boolean | undefined;
  /** Says what is wrong with a new value, as in "must be a channel's id". */
  check?(value: Value): string | undefined;
}

export interface Choice {
  readonly value: string;
  readonly label?: Text | undefined;
}

export type SliderEntry = Bound<number> & {
  readonly type: "slider" | "int-slider";
  readonly min: number;
  readonly max: number;
  readonly step?: number | undefined;
};

export type ChoiceEntry = Bound<string> & {
  readonly type: "choice";
  readonly options: readonly Choice[];
  /** The default is `dropdown`. */
  readonly presentation?: "dropdown" | "stepper";
};

export type KeyBindingEntry = Bound<string> & {
  readonly type: "key-binding";
  readonly allowModifierCombos?: boolean | undefined;
  readonly allowModifierOnly?: boolean | undefined;
  readonly distinguishModifierSides?: boolean | undefined;
};

export type ListEntry = Bound<readonly unknown[]> & {
  readonly type: "list";
  /** What each item is. Its `default` is what Add adds. */
  readonly item: ValueEntry | ((index: number) => ValueEntry);
};

export type ValueEntry =
  | (Bound<boolean> & { readonly type: "toggle" })
  | SliderEntry
  /** A number with no range. In a file, one too large for a double keeps its digits. */
  | (Bound<number> & { readonly type: "number" })
  /** Anything that JSON can hold. What is not JSON is taken as text. */
  | (Bound<unknown> & { readonly type: "json" })
  | ChoiceEntry
  | (Bound<string> & {
      readonly type: "string" | "multiline-string";
      readonly placeholder?: Text | undefined;
      readonly maxLength?: number | undefined;
    })
  | (Bound<string> & { readonly type: "color"; readonly alpha?: boolean | undefined })
  | KeyBindingEntry
  | ListEntry
  /** An object, whose keys are entries on a page of their own. */
  | (Bound<Values> & { readonly type: "group"; readonly entries: readonly Entry[] });

export type ButtonEntry = Shown & {
  readonly type: "button";
  readonly buttonText?: Text | undefined;
  /** A `danger` button asks for confirmation. */
  readonly tone?: "normal" | "accent" | "danger";
  /** Needed beside the page's own, to see the button and to press it. */
  readonly permission?: Guard | undefined;
  /** What it returns is shown to whoever pressed it. */
  press(viewer: Viewer): Promise<string | undefined> | string | undefined;
};

export type Entry =
  | ValueEntry
  | ButtonEntry
  | (Shown & { readonly type: "subpage"; readonly page: string; readonly server?: string })
  | (Shown & { readonly type: "header" | "paragraph" })
  | (Shown & { readonly type: "info-card"; readonly body?: Text | undefined })
  | (Shown & {
      readonly type: "hotkey-summary";
      readonly bindings: readonly Text[];
      readonly body?: Text | undefined;
    })
  /** An https address, or a function that draws a PNG. */
  | (Shown & { readonly type: "image"; readonly image: string | (() => Promise<Buffer>) });

export interface Section {
  readonly id: string;
  readonly title?: Text | undefined;
  readonly description?: Text | undefined;
  /** Lets it be folded away, and says how it starts. */
  readonly collapsible?: "open" | "collapsed";
  visibleWhen?(values: Values): boolean;
  readonly entries: readonly Entry[];
}

export interface SettingsPage {
  readonly id: string;
  readonly title: Text;
  readonly description?: Text | undefined;
  /** A page with a parent is linked from there, and not from the index. */
  readonly parent?: string | undefined;
  /** The heading under which the index lists it. */
  readonly group?: Text | undefined;
  /** Lower comes first, among groups and then within one. The default is 100. */
  readonly groupOrder?: number | undefined;
  readonly order?: number | undefined;
  /** The default is `settings.edit`. A `public` page shows members only the values that are their own. */
  readonly permission?: Guard;
  /** Makes it a page for each server that this accepts. */
  perServer?(server: { readonly id: string; readonly game: string }): boolean;
  /** The plugin whose settings these are, for the choice between sources. */
  readonly plugin?: string | undefined;
  /** The default is `global`. */
  readonly binding?: Binding | undefined;
  /** Pages with the same namespace share the values of equal keys. The default is the page's id. */
  readonly namespace?: string;
  visibleWhen?(viewer: Viewer): boolean;
  /** Called once a value has been changed. */
  onChange?(viewer: Viewer): unknown;
  readonly sections: readonly Section[] | ((viewer: Viewer) => Promise<readonly Section[]>);
}

const WITH_VALUE = [
  "toggle",
  "slider",
  "int-slider",
  "number",
  "json",
  "choice",
  "string",
  "multiline-string",
  "color",
  "key-binding",
  "list",
  "group",
];
const WITHOUT_VALUE = ["button", "subpage", "header", "paragraph", "info-card", "hotkey-summary", "image"];

export const ENTRY_TYPES: readonly string[] = [...WITH_VALUE, ...WITHOUT_VALUE];

export function holdsValue(entry: Entry): entry is ValueEntry {
  return WITH_VALUE.includes(entry.type);
}

/** The language itself, then one that is a prefix of it or it of one, then English, then the first. */
export function localise(text: Text | undefined, language: string): string {
  if (typeof text === "function") return attempt(() => text(language), "");
  if (typeof text !== "object") return text ?? "";
  const fold = (code: string): string => code.toLowerCase().replace("_", "-");
  const [wanted, codes] = [fold(language), Object.keys(text)];
  const related = (to: string): string | undefined =>
    codes.find((code) => fold(code) === to) ??
    codes.find((code) => fold(code).startsWith(to) || to.startsWith(fold(code)));
  return text[related(wanted) ?? related("en") ?? codes[0] ?? ""] ?? "";
}

function attempt<Result>(work: () => Result, fallback: Result): Result {
  try {
    return work();
  } catch {
    return fallback;
  }
}

/** A condition that fails must not hide the only way to mend it. */
export function holds(condition: () => boolean | undefined): boolean {
  return attempt(condition, true) !== false;
}
