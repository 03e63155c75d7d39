import type { Died } from "../../games/rust/events.ts";
import type { MessageKey } from "../../messages/catalogue.ts";

export interface Cause {
  readonly key: MessageKey;
  readonly icon: string;
  /** Whether the game's own creatures or machines did it. */
  readonly npc?: true;
}

type Table = readonly (readonly [RegExp, Cause])[];

const NPC: Cause = { key: "deathByNpc", icon: "🤖", npc: true };
const FIRE: Cause = { key: "deathByFire", icon: "🔥" };
const BEES: Cause = { key: "deathByBees", icon: "🐝" };

/** By the name of the prefab. The first match counts, so a bear trap is no bear. */
const ENTITIES: Table = [
  [/sentry|scientist|dweller|npc|scarecrow|bandit/i, NPC],
  [/turret|guntrap|sam_?s/i, { key: "deathByTurret", icon: "🔫" }],
  [/trap|landmine|spikes|barricade|external\.high|teslacoil/i, { key: "deathByTrap", icon: "🪤" }],
  [/patrolhelicopter/i, { key: "deathByHelicopter", icon: "🚁", npc: true }],
  [/bradley/i, { key: "deathByApc", icon: "💥", npc: true }],
  [
    /bear|wolf|boar|stag|chicken|shark|crocodile|panther|tiger|snake/i,
    { key: "deathByAnimal", icon: "🐻", npc: true },
  ],
  [/fire|napalm/i, FIRE],
  [/bee/i, BEES],
];

/** By the type of damage. */
const DAMAGES: Table = [
  [/^fall$/i, { key: "deathByFall", icon: "🪂" }],
  [/^hunger$/i, { key: "deathByHunger", icon: "🍗" }],
  [/^thirst$/i, { key: "deathByThirst", icon: "🏜️" }],
  [/^cold/i, { key: "deathByCold", icon: "❄️" }],
  [/^drowned$/i, { key: "deathByDrowning", icon: "🌊" }],
  [/^heat$/i, FIRE],
  [/^bleeding$/i, { key: "deathByBleeding", icon: "🩸" }],
  [/^poison$/i, { key: "deathByPoison", icon: "🧪" }],
  [/^radiation/i, { key: "deathByRadiation", icon: "☢️" }],
  [/^bullet$/i, { key: "deathByBullet", icon: "🔫" }],
  [/^arrow$/i, { key: "deathByArrow", icon: "🏹" }],
  [/^(slash|blunt|stab)$/i, { key: "deathByMelee", icon: "🪓" }],
  [/^bite$/i, { key: "deathByBite", icon: "🦷" }],
  [/^(explosion|antivehicle)$/i, { key: "deathByExplosion", icon: "💥" }],
  [/^electricshock$/i, { key: "deathByShock", icon: "⚡" }],
  [/^collision$/i, { key: "deathByCollision", icon: "🚗" }],
  [/^beesting$/i, BEES],
];

export function causeOf({ kind, cause }: Pick<Died, "kind" | "cause">): Cause {
  const among = (table: Table): Cause | undefined => table.find(([pattern]) => pattern.test(cause))?.[1];
  if (kind === "player") return { key: "deathByPlayer", icon: "⚔️" };
  if (kind === "npc") return NPC;
  if (kind === "suicide" || cause === "Suicide") return { key: "deathBySuicide", icon: "🪦" };
  if (kind === "entity") return among(ENTITIES) ?? { key: "deathByEntity", icon: "💀" };
  return among(DAMAGES) ?? { key: "deathByOther", icon: "💀" };
}

/** `wolf2` is a wolf, and `minicopter.entity` a minicopter. */
export function prefabName(prefab: string): string {
  return prefab.replace(/[._](entity|deployed)$|\d+$/, "").replace(/[._-]+/g, " ");
}
