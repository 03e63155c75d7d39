import type { WipeKind } from "../../config/maintenance/wipes.ts";
import type { WipeSwitches } from "../../games/rust/save-files.ts";
import type { WorldSettings } from "../../games/rust/world-settings.ts";

/** What staff ask of a wipe. Whatever is left out follows from its kind and the config. */
export interface WipeWishes extends Omit<WorldSettings, "seed"> {
  readonly kind?: WipeKind | undefined;
  readonly seed?: number | "random" | "same" | undefined;
  readonly world?: boolean | undefined;
  readonly blueprints?: boolean | undefined;
  readonly playerData?: boolean | undefined;
  readonly pairings?: boolean | undefined;
  readonly pluginData?: boolean | undefined;
  /** More plugin data files than the config names. */
  readonly dataFiles?: readonly string[] | undefined;
}

/** A wipe with nothing left to choose. It is stored before the operation starts, so a seed is drawn only once. */
export interface WipeSpec {
  readonly kind: WipeKind;
  readonly clears: WipeSwitches;
  readonly dataFiles: readonly string[];
  readonly settings: WorldSettings;
  /** The revision of the settings for the next wipe that it has used up. */
  readonly revision?: number | undefined;
  /** The occurrences in the calendar that it stands for. */
  readonly occurrences: readonly { readonly at: number; readonly kind: WipeKind; readonly rule: string }[];
}

const WORDS: Readonly<Record<keyof WipeSwitches, string>> = {
  world: "the world",
  blueprints: "blueprints",
  playerData: "player data",
  pairings: "Rust+ pairings",
  pluginData: "plugin data",
};

/** "the world, blueprints and player data". */
export function describeCleared({ clears, dataFiles }: WipeSpec): string {
  const on = { ...clears, pluginData: clears.pluginData && dataFiles.length > 0 };
  const words = Object.entries(WORDS).flatMap(([key, word]) => (on[key as keyof WipeSwitches] ? word : []));
  return new Intl.ListFormat("en-GB").format(words);
}

const LABELS: Readonly<Record<keyof WipeWishes, string>> = {
  kind: "Kind",
  seed: "Seed",
  size: "Size",
  level: "Level",
  mapUrl: "Map URL",
  hostname: "Hostname",
  description: "Description",
  world: "Clear the world",
  blueprints: "Clear blueprints",
  playerData: "Clear player data",
  pairings: "Clear Rust+ pairings",
  pluginData: "Clear plugin data",
  dataFiles: "Data files",
};

/** A line for each that is given, such as "Seed: 1337". */
export function describeWishes(wishes: WipeWishes): string[] {
  return Object.entries(LABELS).flatMap(([key, label]) => {
    const value = wishes[key as keyof WipeWishes];
    if (value === undefined) return [];
    return `${label}: ${typeof value === "boolean" ? (value ? "yes" : "no") : [value].flat().join(", ")}`;
  });
}
