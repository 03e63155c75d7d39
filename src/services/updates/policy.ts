import {
  applyScheme,
  type ProtocolFlag,
  type SchemeAction,
  type SchemeRule,
} from "../../formats/update-scheme.ts";
import { FRAMEWORK_NAMES, type Framework } from "../../games/rust/framework.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import type { Release } from "../../sources/frameworks.ts";
import type { SteamBuild } from "../../sources/steamcmd.ts";

export interface Standing<Latest> {
  readonly state: "current" | "newer" | "unknown";
  readonly installed: string | undefined;
  readonly latest: Latest | undefined;
  /** Why it is unknown. */
  readonly fault?: string | undefined;
}

export interface Findings {
  readonly game: Standing<SteamBuild>;
  /** Undefined on a vanilla server. */
  readonly framework: (Standing<Release> & { readonly name: Framework }) | undefined;
  /** Of the game that is running. */
  readonly protocol: string | undefined;
  /** Whether the new build was published around the time of the monthly update. */
  readonly inMonthlyWindow: boolean;
}

export interface Policy {
  readonly onlyServerProtocolUpdate: boolean;
  readonly scheme: readonly SchemeRule[] | undefined;
}

export type Decision =
  | { readonly action: "none" | "wait"; readonly why: string }
  | {
      readonly action: "install";
      readonly build: string | undefined;
      readonly release: Release | undefined;
      /** Whether it starts a fresh world. Only Oxide's protocol makes that certain beforehand. */
      readonly monthly: "certain" | "likely" | undefined;
    };

/** The policy of staff who ask for an update, and of the monthly wipe: whatever is new. */
export const EVERYTHING: Policy = { onlyServerProtocolUpdate: false, scheme: undefined };

function flagOf({ framework, protocol }: Findings): ProtocolFlag | undefined {
  if (framework?.state !== "newer") return undefined;
  if (!framework.latest?.protocol || !protocol) return "u";
  return framework.latest.protocol === protocol ? "s" : "c";
}

function wantedBy(policy: Policy, game: boolean, flag: ProtocolFlag | undefined): SchemeAction | undefined {
  if (policy.scheme) return applyScheme(policy.scheme, game, flag);
  if (flag) return game ? "both" : flag === "s" || flag === "u" ? "oxide" : undefined;
  return game && !policy.onlyServerProtocolUpdate ? "server" : undefined;
}

/** Why the latest release may not be for the new build. A hotfix keeps the protocol, so the dates count too. */
function misfit({ game, framework, protocol }: Findings): string | undefined {
  if (!framework) return undefined;
  const { latest: release, name, fault } = framework;
  if (!release) return `${FRAMEWORK_NAMES[name]}'s latest release is unknown. ${fault}`;
  const title = `${FRAMEWORK_NAMES[name]} ${release.version}`;
  if (name === "oxide" && !release.protocol) return `Nothing says which protocol ${title} is for.`;
  if (Number.parseInt(release.protocol ?? "", 10) < Number.parseInt(protocol ?? "", 10))
    return `${title} is for an older protocol.`;
  // uMod gives a build no date, but a release for a later protocol can only be for a later build.
  if (!game.latest?.at && Number.parseInt(release.protocol ?? "", 10) > Number.parseInt(protocol ?? "", 10))
    return undefined;
  if (!release.madeAt || !game.latest?.at) return `Nothing says whether ${title} came after the build.`;
  return release.madeAt > game.latest.at ? undefined : `${title} is older than the build.`;
}

function monthlyOf(findings: Findings): "certain" | "likely" | undefined {
  const [running, coming] = [findings.protocol, findings.framework?.latest?.protocol].map(saveProtocolOf);
  if (running && coming && running !== coming) return "certain";
  if (running && coming && !misfit(findings)) return undefined;
  return findings.inMonthlyWindow ? "likely" : undefined;
}

/** "Unknown" never leads to an update, and no policy lets a modded server boot unmodded. Only `override` skips the wait. */
export function decide(findings: Findings, policy: Policy, override = false): Decision {
  const { game, framework } = findings;
  const [newBuild, flag] = [game.state === "newer", flagOf(findings)];
  const wanted = wantedBy(policy, newBuild, flag);
  const release = framework?.latest;
  if (newBuild && (wanted === "server" || wanted === "both")) {
    const why = misfit(findings);
    if (why && !(override && release))
      return {
        action: "wait",
        why: `Build ${game.latest?.id} waits for a release that is made for it. ${why}`,
      };
    return { action: "install", build: game.latest?.id, release, monthly: monthlyOf(findings) };
  }
  if (flag === "c" && !newBuild)
    return { action: "wait", why: "The new release is for another protocol, and waits for its build." };
  if (!flag || !wanted || wanted === "server") {
    if (newBuild || flag) return { action: "none", why: "The update policy passes this one over." };
    const unknown = game.state === "unknown" || framework?.state === "unknown";
    return { action: "none", why: unknown ? "Nothing is known to be newer." : "It is up to date." };
  }
  if (flag === "c" || (newBuild && !misfit(findings)))
    return {
      action: "wait",
      why: "The new release is for the new build, which the update policy leaves out.",
    };
  if (game.state === "unknown" && !override)
    return {
      action: "wait",
      why: "The new release may be for a new build, and the latest build is unknown.",
    };
  return { action: "install", build: undefined, release, monthly: undefined };
}
