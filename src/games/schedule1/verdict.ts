import { z } from "zod";
import { type Approval, type Companion, type ModRules, same } from "./policy.ts";
import { compareModVersions } from "./version.ts";

const MOST_MODS = 1000;

const field = (description: string): z.ZodType<string> =>
  z
    .string()
    .max(500)
    .nullish()
    .transform((text) => text?.trim() ?? "")
    .describe(description);

const reportedMod = z.object({
  modId: field("The id that the mod declares, if it declares one."),
  version: field("The version that it declares."),
  displayName: field("Its name."),
  assemblyName: field("The name of its assembly."),
  sha256: field("The SHA-256 of its DLL, in hex."),
});

export const reportedMods = z.array(reportedMod).max(MOST_MODS);
export type ReportedMod = z.output<typeof reportedMod>;

export interface Verdict {
  readonly allowed: boolean;
  readonly reason: string;
}

const RISKY = {
  ids: ["unityexplorer", "com.sinai.unityexplorer"],
  names: ["UnityExplorer", "UnityExplorerStandalone"],
};

function among(list: readonly string[], ...values: string[]): boolean {
  return list.some((listed) => values.some((value) => same(listed, value)));
}

function nameOf({ displayName, assemblyName, modId }: ReportedMod): string {
  return `"${displayName || assemblyName || modId || "unnamed"}"`;
}

function duplicate(mods: readonly ReportedMod[]): string | undefined {
  const ids = mods.map(({ modId }) => modId.toUpperCase());
  const repeated = mods.find((_, index) => ids[index] && ids.indexOf(ids[index]) < index);
  return repeated && `Duplicate client mod identity: ${repeated.modId} is reported twice.`;
}

function denial(mod: ReportedMod, { denied, blockRisky }: ModRules): string | undefined {
  const names = [mod.displayName, mod.assemblyName];
  if (among(denied.hash, mod.sha256)) return `${nameOf(mod)} is denied by server hash policy.`;
  if (among(denied.id, mod.modId)) return `${nameOf(mod)} is denied by server mod ID policy.`;
  if (among(denied.name, ...names)) return `${nameOf(mod)} is denied by server name policy.`;
  const risky = blockRisky && (among(RISKY.ids, mod.modId) || among(RISKY.names, ...names));
  return risky ? "The server rejected UnityExplorer, which is a known risky mod." : undefined;
}

function pinFault(name: string, { pinnedSha256 }: Approval, mod: ReportedMod): string | undefined {
  if (pinnedSha256.length === 0) return `${name} cannot pass strict mode: no pinned hashes are configured.`;
  return among(pinnedSha256, mod.sha256) ? undefined : `${name} does not match a pinned strict-mode hash.`;
}

function companionFault(
  companion: Companion,
  mods: readonly ReportedMod[],
  strict: boolean,
): string | undefined {
  const { modId, displayName, required, minVersion } = companion;
  const name = `"${displayName}" (${modId})`;
  const mod = mods.find((each) => same(each.modId, modId));
  if (!mod) return required ? `Missing required client companion ${name}.` : undefined;
  if (minVersion !== "" && compareModVersions(mod.version, minVersion) < 0)
    return `${name} is below the minimum version ${minVersion}.`;
  return strict ? pinFault(name, companion, mod) : undefined;
}

function unpairedFault(mod: ReportedMod, { allowUnpaired, strict, approvals }: ModRules): string | undefined {
  if (!allowUnpaired) return `The client-only mod ${nameOf(mod)} is not allowed on this server.`;
  if (!strict) return undefined;
  const approval = approvals.find(
    ({ modId, displayName }) =>
      same(modId, mod.modId) || among([displayName], mod.displayName, mod.assemblyName),
  );
  return approval ? pinFault(nameOf(mod), approval, mod) : `${nameOf(mod)} is not approved in strict mode.`;
}

/** The server's checks in the server's order. The first that fails is the reason. */
export function verdictOn(mods: readonly ReportedMod[], rules: ModRules): Verdict {
  if (!rules.enabled) return { allowed: true, reason: "Mod verification is turned off on this server." };
  const companionIds = rules.companions.map(({ modId }) => modId);
  const reason = [
    duplicate(mods),
    ...mods.map((mod) => denial(mod, rules)),
    ...rules.companions.map((companion) => companionFault(companion, mods, rules.strict)),
    ...mods.filter(({ modId }) => !among(companionIds, modId)).map((mod) => unpairedFault(mod, rules)),
  ].find((fault) => fault !== undefined);
  return { allowed: reason === undefined, reason: reason ?? "The mods pass verification." };
}
