import { randomInt } from "node:crypto";
import { DATA_PATH, SEEDS, SIZES, type WipesConfig } from "../../config/maintenance/wipes.ts";
import { Refusal } from "../../core/refusal.ts";
import { truncate } from "../../formats/text.ts";
import type { WipeSpec, WipeWishes } from "../../orchestrator/wipe/spec.ts";

export function parseSeed(text: string): NonNullable<WipeWishes["seed"]> {
  const word = text.trim().toLowerCase();
  if (word === "random" || word === "same") return word;
  if (/^\d+$/.test(word) && Number(word) >= SEEDS.min && Number(word) <= SEEDS.max) return Number(word);
  throw new Refusal(
    "invalid_input",
    `The seed must be a whole number from ${SEEDS.min} to ${SEEDS.max}, random or same.`,
  );
}

function namesMap({ seed, level, mapUrl }: WipeWishes): boolean {
  return [seed, level, mapUrl].some((value) => value !== undefined);
}

export function checked(wishes: WipeWishes): WipeWishes {
  const { seed, size, level, mapUrl, dataFiles = [] } = wishes;
  const refuse = (message: string): never => {
    throw new Refusal("invalid_input", message);
  };
  if (size !== undefined && !(Number.isInteger(size) && size >= SIZES.min && size <= SIZES.max))
    refuse(`The size must be a whole number from ${SIZES.min} to ${SIZES.max}.`);
  if (mapUrl !== undefined && !(/^https?:\/\/[^\s"\\]+$/i.test(mapUrl) && URL.canParse(mapUrl)))
    refuse("The map URL must start with https:// or http://, and hold no spaces or quotes.");
  if (mapUrl !== undefined && [seed, size, level].some((value) => value !== undefined))
    refuse("A map URL brings its own terrain, so it cannot go with a seed, a size or a level.");
  const stray = dataFiles.find((path) => !DATA_PATH.test(path));
  if (stray !== undefined)
    refuse(`"${truncate(stray, 80)}" is not a path inside the framework's data folder.`);
  return wishes;
}

/** The later wishes win. A map is chosen as a whole, so that a URL and a seed never meet. */
export function overlay(earlier: WipeWishes, later: WipeWishes): WipeWishes {
  const given = Object.fromEntries(Object.entries(later).filter(([, value]) => value !== undefined));
  const { seed, size, level, mapUrl, ...rest } = earlier;
  if (later.mapUrl !== undefined) return { ...rest, ...given };
  return { ...rest, seed, size, level, mapUrl: namesMap(later) || later.size ? undefined : mapUrl, ...given };
}

function seedFor(wishes: WipeWishes, config: WipesConfig, current: number | undefined): number | undefined {
  if (typeof wishes.seed === "number") return wishes.seed;
  if (wishes.seed === "same" || wishes.mapUrl) return undefined;
  if (wishes.seed === "random" || (config.randomSeed && config.seeds.length === 0))
    return randomInt(SEEDS.min, SEEDS.max);
  return config.seeds[(config.seeds.indexOf(current ?? 0) + 1) % config.seeds.length];
}

/** Decides all that a wipe leaves open. */
export function resolveWipe(
  wishes: WipeWishes,
  config: WipesConfig,
  currentSeed: number | undefined,
): WipeSpec {
  const { kind = "map", world = true, size, level, mapUrl, hostname, description } = wishes;
  const full = kind === "full";
  const clears = {
    world,
    blueprints: wishes.blueprints ?? full,
    playerData: wishes.playerData ?? full,
    pairings: wishes.pairings ?? false,
    pluginData: wishes.pluginData ?? (world || wishes.dataFiles !== undefined),
  };
  if (!world && (namesMap(wishes) || size))
    throw new Refusal("invalid_input", "A wipe that keeps the world cannot change its map.");
  const dataFiles = [
    ...config.pluginData,
    ...(full ? config.fullPluginData : []),
    ...(wishes.dataFiles ?? []),
  ];
  if (!Object.values({ ...clears, pluginData: clears.pluginData && dataFiles.length > 0 }).includes(true))
    throw new Refusal(
      "invalid_input",
      "That wipe would clear nothing. Switch on blueprints, player-data or pairings, or name data-files.",
    );
  const seed = world ? seedFor(wishes, config, currentSeed) : undefined;
  return {
    kind,
    clears,
    dataFiles,
    settings: { seed, size, level, mapUrl, hostname, description },
    occurrences: [],
  };
}
