import { shown } from "../../formats/json/masking.ts";
import type { JsonNode } from "../../formats/json/node.ts";
import { flagIn, membersOf, numberIn } from "./plugin-json.ts";

export const PATROL_SIGNAL = "SimplePatrolSignal";

export interface Stat {
  readonly name: string;
  /** Undefined if it is inherited from a setting that the file does not have under that name. */
  readonly value: string | undefined;
  readonly inherited: boolean;
}

export interface Tier {
  readonly skin: string;
  readonly name: string;
  /** Empty for a tier that only its skin selects. */
  readonly code: string;
  /** Whether the plugin takes a signal of this skin for one of its own. */
  readonly allowed: boolean;
  readonly profile: readonly Stat[];
}

export interface PatrolConfig {
  readonly tiers: readonly Tier[];
  readonly warnings: readonly string[];
}

/** What a tier can override. One that it leaves out is inherited, like one that is null. */
const STATS = [
  ...[
    "Helicopter Health",
    "Main Rotor Health",
    "Tail Rotor Health",
    "Number of Crates",
    "Time Before Rockets",
  ],
  ...["Bullet Damage", "Gun Max Target Range", "Patrol Duration"],
];
const LABELS = ["Display Name", "Code"];

/** The plugin explains each key in brackets after its name, and differently in a tier and in the base. */
function nameOf({ key }: JsonNode): string {
  return String(key).split(" (", 1).join().trim();
}

function setting(node: JsonNode | undefined, name: string): JsonNode | undefined {
  const found = membersOf(node, "object").findLast(
    (member) => nameOf(member).toLowerCase() === name.toLowerCase(),
  );
  return found?.kind === "null" ? undefined : found;
}

function profileOf(tier: JsonNode, base: JsonNode | undefined): Stat[] {
  const names = new Set([
    ...STATS,
    ...membersOf(tier, "object")
      .map(nameOf)
      .filter((name) => !LABELS.includes(name)),
  ]);
  return Array.from(names, (name) => {
    const own = setting(tier, name);
    const node = own ?? setting(base, name);
    return {
      name,
      inherited: !own,
      value: node && (node.kind === "number" ? String(node.value) : shown(node, 60)),
    };
  });
}

export function readPatrolConfig(root: JsonNode): PatrolConfig {
  const [signal, base, drops] = [
    "Supply Signal Settings",
    "Patrol Helicopter Settings",
    "Crate Loot Drops",
  ].map((name) => setting(root, name));
  const skins = new Set(
    [setting(signal, "Skin ID"), ...membersOf(setting(signal, "Skin IDs"), "list")].map((node) => node?.text),
  );
  const tiers = membersOf(setting(base, "Patrol Tiers"), "object").map((tier) => {
    const skin = String(tier.key);
    const [name = "", code = ""] = LABELS.map((label) => setting(tier, label)?.text.trim());
    return {
      skin,
      code,
      name: name || `Skin ${skin}`,
      allowed: skins.has(skin),
      profile: profileOf(tier, base),
    };
  });
  const dropping = flagIn(setting(drops, "Enabled")) ? "never drops" : "would never drop if drops were on";
  const warnings = [
    ...tiers
      .filter(({ allowed }) => !allowed)
      .map(({ name, skin }) => `${name} calls no patrol: its skin ${skin} is not in Skin IDs.`),
    ...membersOf(setting(drops, "Tier Drop Chances"), "object")
      .filter((drop) => (numberIn(drop) ?? 0) > 0 && !skins.has(String(drop.key)))
      .map(({ key }) => `Skin ${key} has a drop chance and ${dropping}: it is not in Skin IDs.`),
    ...tiers
      .filter(
        ({ code }, index) =>
          code && tiers.findIndex((other) => other.code.toLowerCase() === code.toLowerCase()) < index,
      )
      .map(({ name, code }) => `${name} has the code ${code}, which an earlier tier has too.`),
  ];
  return { tiers, warnings };
}
