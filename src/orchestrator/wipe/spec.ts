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
