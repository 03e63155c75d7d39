import { isObject } from "../core/objects.ts";
import { Refusal } from "../core/refusal.ts";
import { singleLine, truncate } from "./text.ts";

/** Every statistic that the Player Ranks plugin keeps. An older version lacks a few, which then read as zero. */
export const RANK_FIELDS = [
  ...([
    "PVPKills",
    "PVPDistance",
    "PVEKills",
    "PVEDistance",
    "NPCKills",
    "NPCDistance",
    "SleepersKilled",
  ] as const),
  ...([
    "HeadShots",
    "Deaths",
    "Suicides",
    "KDR",
    "SDR",
    "SkullsCrushed",
    "TimesWounded",
    "TimesHealed",
  ] as const),
  ...([
    "HeliHits",
    "HeliKills",
    "APCHits",
    "APCKills",
    "BarrelsDestroyed",
    "ExplosivesThrown",
    "ArrowsFired",
  ] as const),
  ...([
    "BulletsFired",
    "RocketsLaunched",
    "MLRSFired",
    "WeaponTrapsDestroyed",
    "DropsLooted",
    "FishCaught",
  ] as const),
  ...([
    "StructuresBuilt",
    "StructuresDemolished",
    "StructuresUpgraded",
    "ItemsDeployed",
    "ItemsCrafted",
  ] as const),
  ...([
    "EntitiesRepaired",
    "ResourcesGathered",
    "PlantsGathered",
    "Economics",
    "ServerRewards",
    "TimePlayed",
  ] as const),
] as const;

export type RankField = (typeof RANK_FIELDS)[number];

export interface RankedPlayer {
  readonly id: string;
  readonly name: string;
  readonly admin: boolean;
  /** In the order of `RANK_FIELDS`. `TimePlayed` is in seconds. */
  readonly values: readonly number[];
}

const PLACES = new Map(RANK_FIELDS.map((field, index) => [field, index]));

export function scoreOf({ values }: RankedPlayer, fields: readonly RankField[]): number {
  return fields.reduce((sum, field) => sum + (values[PLACES.get(field) ?? -1] ?? 0), 0);
}

/** `PVPKills`, or a sum such as `(HeliKills + APCKills)`. Anything else is undefined, so it is never SQL. */
export function parseOrdering(text: string): RankField[] | undefined {
  const terms = text
    .trim()
    .replace(/^\((.*)\)$/s, "$1")
    .split("+");
  const fields = terms.flatMap((term) =>
    RANK_FIELDS.filter((field) => field.toLowerCase() === term.trim().toLowerCase()),
  );
  return fields.length === terms.length ? fields : undefined;
}

/** Seconds, from `dd:hh:mm:ss`, `hh:mm`, or a plain number of them. */
export function parseTimePlayed(text: string): number {
  const parts = text.trim().split(":").map(Number);
  const units = [[1], [3600, 60], [3600, 60, 1], [86_400, 3600, 60, 1]][parts.length - 1] ?? [];
  const seconds = units.reduce((sum, unit, index) => sum + unit * (parts[index] ?? 0), 0);
  return Number.isFinite(seconds) ? Math.max(0, seconds) : 0;
}

function isSet(flag: unknown): boolean {
  return !isObject(flag) && /^(true|-?[1-9]\d*)$/i.test(String(flag).trim());
}

function numberIn(value: unknown): number {
  const number = typeof value === "number" || typeof value === "string" ? Number(value) : 0;
  return Number.isFinite(number) ? number : 0;
}

/** One row of the plugin's table, or one entry of its file. Undefined for a player who has opted out. */
export function readRankedPlayer(
  id: string,
  row: Readonly<Record<string, unknown>>,
): RankedPlayer | undefined {
  if (isSet(row.OptOut)) return undefined;
  return {
    id,
    name: (typeof row.Name === "string" && truncate(singleLine(row.Name), 100)) || id,
    admin: isSet(row.Admin),
    values: RANK_FIELDS.map((field) =>
      field === "TimePlayed" && typeof row[field] === "string"
        ? parseTimePlayed(row[field])
        : numberIn(row[field]),
    ),
  };
}

/** Ids are taken from the keys, which are text. As numbers they would lose their last digits. */
export function parseRanksFile(text: string, name: string): RankedPlayer[] {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const cause = error instanceof SyntaxError ? truncate(singleLine(error.message), 120) : "";
    throw new Refusal("invalid_input", `${name} is not valid JSON: ${cause}.`);
  }
  const players = isObject(data) ? data.PlayerRankData : undefined;
  if (!isObject(players))
    throw new Refusal(
      "invalid_input",
      `${name} has no PlayerRankData, so it is not the data file of Player Ranks.`,
    );
  return Object.entries(players).flatMap(([id, row]) => (isObject(row) && readRankedPlayer(id, row)) || []);
}
