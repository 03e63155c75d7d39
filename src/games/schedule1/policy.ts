import { Refusal } from "../../core/refusal.ts";
import type { ModToml } from "../../formats/mod-toml/document.ts";
import { compareModVersions, compareText } from "./version.ts";

/** The client half of a server mod. The server learns of it from the mod's DLL, which Garrison does not read. */
export interface Companion {
  readonly modId: string;
  readonly displayName: string;
  readonly required: boolean;
  readonly minVersion: string;
  readonly pinnedSha256: readonly string[];
}

export type Approval = Pick<Companion, "modId" | "displayName" | "pinnedSha256">;

const DENY_KEYS = {
  id: "deniedClientModIds",
  name: "deniedClientModNames",
  hash: "deniedClientModHashes",
} as const;
export type DenyKind = keyof typeof DENY_KEYS;

/** Everything that a verdict depends on. */
export interface ModRules {
  readonly enabled: boolean;
  readonly blockRisky: boolean;
  readonly allowUnpaired: boolean;
  readonly strict: boolean;
  readonly denied: Readonly<Record<DenyKind, readonly string[]>>;
  readonly approvals: readonly Approval[];
  /** In the order in which they are checked, with the pins of the policy file added. */
  readonly companions: readonly Companion[];
}

export type PolicyChange =
  | { readonly kind: "deny" | "undeny"; readonly by: DenyKind; readonly value: string }
  | { readonly kind: "approve"; readonly modId: string; readonly displayName: string; readonly hash?: string }
  | { readonly kind: "unapprove"; readonly mod: string }
  | { readonly kind: "pin" | "unpin"; readonly mod: string; readonly hash: string };

const APPROVED = "approvedUnpairedClientMods";
const PINNED = "strictPinnedCompanionHashes";
const PINS = "pinnedSha256";

/** Whole texts in any case. A blank one matches nothing. */
export function same(left: string, right: string): boolean {
  return left !== "" && compareText(left, right) === 0;
}

function merged(declared: readonly Companion[], policy: ModToml): Companion[] {
  const byId = new Map<string, Companion>();
  for (const next of declared) {
    const first = byId.get(next.modId.toUpperCase()) ?? { ...next, pinnedSha256: [] };
    byId.set(next.modId.toUpperCase(), {
      ...first,
      required: first.required || next.required,
      minVersion:
        compareModVersions(next.minVersion, first.minVersion) > 0 ? next.minVersion : first.minVersion,
      pinnedSha256: [...first.pinnedSha256, ...next.pinnedSha256],
    });
  }
  const withPins = (companion: Companion): Companion => {
    const pins = tablesFor(policy, PINNED, companion.modId).flatMap((table) => policy.texts(table, PINS));
    const all = [...companion.pinnedSha256, ...pins].map((hash) => hash.toLowerCase());
    return { ...companion, pinnedSha256: [...new Set(all)] };
  };
  return [...byId.values()].map(withPins).sort((a, b) => compareText(a.modId, b.modId));
}

/** The keys of server_config.toml that a verdict depends on, with their defaults. */
const SWITCHES = {
  modVerificationEnabled: true,
  blockKnownRiskyClientMods: true,
  allowUnpairedClientMods: true,
  strictClientModMode: false,
};

export function switchWarnings(config: ModToml): string[] {
  return Object.entries(SWITCHES)
    .filter(([key]) => !/^(true|false|)$/i.test(config.text("authentication", key)))
    .map(([key, fallback]) => `${key} is neither true nor false, so Garrison takes it as ${fallback}.`);
}

export function rulesOf(config: ModToml, policy: ModToml, declared: readonly Companion[]): ModRules {
  const on = (key: keyof typeof SWITCHES): boolean => config.flag("authentication", key, SWITCHES[key]);
  const denied = (by: DenyKind): string[] => policy.texts("policy", DENY_KEYS[by]);
  return {
    enabled: on("modVerificationEnabled"),
    blockRisky: on("blockKnownRiskyClientMods"),
    allowUnpaired: on("allowUnpairedClientMods"),
    strict: on("strictClientModMode"),
    denied: { id: denied("id"), name: denied("name"), hash: denied("hash") },
    approvals: policy.tablesUnder(APPROVED).map((table) => ({
      modId: policy.text(table, "modId"),
      displayName: policy.text(table, "displayName"),
      pinnedSha256: policy.texts(table, PINS),
    })),
    companions: merged(declared, policy),
  };
}

/** The required companions that keep a server in strict mode from starting. */
export function startBlockers({ strict, companions }: ModRules): string[] {
  return companions.flatMap(({ modId, required, pinnedSha256 }) =>
    strict && required && pinnedSha256.length === 0 ? modId : [],
  );
}

function tablesFor(policy: ModToml, prefix: string, mod: string): string[] {
  const keys = prefix === APPROVED ? ["modId", "displayName"] : ["modId"];
  return policy.tablesUnder(prefix).filter((table) => keys.some((key) => same(policy.text(table, key), mod)));
}

/** A label means nothing to the mod, but two tables with one label would merge. */
function newTable(policy: ModToml, prefix: string, mod: string): string {
  const base = `${prefix}.${mod.match(/[\w-]+/g)?.join(".") ?? "mod"}`;
  let name = base;
  for (let number = 2; policy.tables.has(name); number += 1) name = `${base}-${number}`;
  return name;
}

function include(policy: ModToml, table: string, key: string, value: string): void {
  const values = policy.texts(table, key);
  if (!values.some((each) => same(each, value))) policy.set(table, key, [...values, value]);
}

function exclude(policy: ModToml, table: string, key: string, value: string): void {
  const values = policy.texts(table, key);
  const kept = values.filter((each) => !same(each, value));
  if (kept.length < values.length) policy.set(table, key, kept);
}

function pinTable(policy: ModToml, mod: string, companions: readonly Companion[]): string {
  const companion = companions.find(({ modId }) => same(modId, mod));
  const [existing] = tablesFor(policy, companion ? PINNED : APPROVED, mod);
  if (existing) return existing;
  if (!companion) {
    const advice = "Add it with /mods companion add or /mods approve.";
    throw new Refusal("not_found", `${mod} is neither a companion nor an approved mod. ${advice}`);
  }
  const table = newTable(policy, PINNED, mod);
  policy.set(table, "modId", companion.modId);
  return table;
}

/** Edits the policy file. A change that is already in force leaves it as it is. */
export function applyChange(policy: ModToml, change: PolicyChange, companions: readonly Companion[]): void {
  if ("by" in change) {
    (change.kind === "deny" ? include : exclude)(policy, "policy", DENY_KEYS[change.by], change.value);
  } else if (change.kind === "approve") {
    const mod = change.modId || change.displayName;
    const table = tablesFor(policy, APPROVED, mod)[0] ?? newTable(policy, APPROVED, mod);
    for (const key of ["modId", "displayName"] as const)
      if (change[key] && change[key] !== policy.text(table, key)) policy.set(table, key, change[key]);
    if (change.hash) include(policy, table, PINS, change.hash);
  } else if (change.kind === "unapprove") {
    for (const table of tablesFor(policy, APPROVED, change.mod)) policy.removeTable(table);
  } else if (change.kind === "pin") {
    include(policy, pinTable(policy, change.mod, companions), PINS, change.hash);
  } else {
    for (const table of [PINNED, APPROVED].flatMap((prefix) => tablesFor(policy, prefix, change.mod)))
      exclude(policy, table, PINS, change.hash);
  }
}
