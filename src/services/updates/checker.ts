import { dirname, resolve } from "node:path";
import { type Clock, DAY, HOUR, later } from "../../core/clock.ts";
import { isRefusal, tolerate } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { readTextFile } from "../../formats/text-file.ts";
import { parseScheme } from "../../formats/update-scheme.ts";
import type { Framework } from "../../games/rust/framework.ts";
import { type RunningFramework, runningFramework } from "../../games/rust/survey.ts";
import { compareVersions } from "../../sources/frameworks.ts";
import type { Freshness, Latest } from "../../sources/latest.ts";
import { type Installed, installedBuild, MANIFEST } from "../../sources/steamcmd.ts";
import type { WipeCalendar } from "../wipes/calendar.ts";
import { recurrenceOf } from "../wipes/calendar-rules.ts";
import type { Findings, Policy } from "./policy.ts";

export interface Versions {
  readonly build: Installed | undefined;
  readonly protocol: string | undefined;
  /** Undefined if the game is not up. */
  readonly running: RunningFramework | undefined;
}

/** How far ahead of its hour the monthly build is looked for. */
export const EARLY_BUILD: number = 12 * HOUR;

const FOOTPRINTS = { carbon: "carbon/managed", oxide: "RustDedicated_Data/Managed/Oxide.Rust.dll" } as const;

/** Whether the step from what is installed to a build of that date crosses the monthly update. */
function crossesMonthly({ config, timezone }: GameServer, installed: Installed, builtAt: Date): boolean {
  const since = new Date(Math.max(installed.at, builtAt.getTime() - 62 * DAY));
  const monthly = recurrenceOf(config.wipes.forceWipeAt, timezone).next(later(since, EARLY_BUILD));
  const sameDay = recurrenceOf(config.wipes.forceWipeAt, timezone).next(later(builtAt, -DAY));
  const near = installed.at > 0 ? monthly : sameDay;
  return near !== undefined && later(near, -EARLY_BUILD) <= builtAt;
}

/** Compares what a server has with the latest that is out. */
export class Checker {
  constructor(
    private readonly deps: {
      readonly latest: Latest;
      readonly clock: Clock;
      readonly configPath: string;
      readonly wipeCalendar: WipeCalendar;
    },
  ) {}

  async versionsOf({ game, host }: GameServer): Promise<Versions> {
    const up = await game.isReady().catch(tolerate());
    return {
      build: host && (await installedBuild(host.files)),
      protocol: game.lastInfo?.protocol,
      running: up ? await runningFramework(game).catch(tolerate()) : undefined,
    };
  }

  async check(server: GameServer, freshness: Freshness, ofBuild = freshness): Promise<Findings> {
    const versions = await this.versionsOf(server);
    const [game, framework] = await Promise.all([
      this.#game(server, versions, ofBuild),
      this.#framework(server, versions, freshness),
    ]);
    const builtAt = new Date(game.latest?.at ?? this.deps.clock.now());
    const inMonthlyWindow =
      game.state === "newer" &&
      versions.build !== undefined &&
      (crossesMonthly(server, versions.build, builtAt) || (await this.#isAwaited(server, builtAt)));
    return { game, framework, protocol: versions.protocol, inMonthlyWindow };
  }

  /** The scheme is read at each check, so an edit needs no restart. With a `fault`, the default logic applies. */
  async policyOf({ config }: GameServer): Promise<Policy & { readonly fault?: string }> {
    const { scheme: path, onlyServerProtocolUpdate } = config.updates;
    const policy = { onlyServerProtocolUpdate, scheme: undefined };
    if (!path) return policy;
    try {
      const file = await readTextFile(resolve(dirname(this.deps.configPath), path));
      const scheme = file ? parseScheme(file.text) : { fault: "it does not exist" };
      if ("rules" in scheme) return { ...policy, scheme: scheme.rules };
      return {
        ...policy,
        fault: `The scheme ${path} is not used: ${scheme.fault}. The default logic applies.`,
      };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return { ...policy, fault: `${error.message} The default logic applies.` };
    }
  }

  /** The manifest's date misleads if SteamCMD ran on wipe day, as it does at each start on a panel. */
  async #isAwaited(server: GameServer, builtAt: Date): Promise<boolean> {
    const wipe = await this.deps.wipeCalendar.next(server);
    return wipe?.forced === true && later(wipe.at, -EARLY_BUILD) <= builtAt;
  }

  async #game(
    { host, config }: GameServer,
    { build }: Versions,
    freshness: Freshness,
  ): Promise<Findings["game"]> {
    const { latest } = this.deps;
    const unknown = (fault: string): Findings["game"] => ({
      state: "unknown",
      installed: build?.id,
      latest: undefined,
      fault,
    });
    if (!host?.toolbox || !config.host) return unknown("Garrison cannot run SteamCMD for this server.");
    if (!build) return unknown(`${MANIFEST} is missing, or names no whole build.`);
    if (build.branch !== "public")
      return unknown(`It is on the branch ${build.branch}, and Garrison follows only the public one.`);
    const { found, fault } = await latest.build(
      latest.steamCmdOn(host.scout ?? host.toolbox, config.host.steamcmd),
      freshness,
    );
    if (!found) return unknown(fault);
    if (Number(found.id) < Number(build.id))
      return unknown(`Steam names the older build ${found.id}, so its answer is stale.`);
    return { state: found.id === build.id ? "current" : "newer", installed: build.id, latest: found };
  }

  async #framework(
    server: GameServer,
    { running }: Versions,
    freshness: Freshness,
  ): Promise<Findings["framework"]> {
    const name = await this.#frameworkOf(server, running);
    if (!name) return undefined;
    const { found: latest, fault } = await this.deps.latest.release(name, freshness);
    const installed = running?.framework === name ? running.version : undefined;
    if (!latest || !running)
      return {
        name,
        state: "unknown",
        installed,
        latest,
        fault: fault ?? "The game is not up to name its version.",
      };
    if (running.framework === name && !installed)
      return { name, state: "unknown", installed, latest, fault: "The game names no version." };
    return {
      name,
      state: !installed || compareVersions(latest.version, installed) > 0 ? "newer" : "current",
      installed,
      latest,
    };
  }

  /** What is running counts first, then the config, and for a game that is down, what its folder holds. */
  async #frameworkOf(
    { config, host }: GameServer,
    running: RunningFramework | undefined,
  ): Promise<Framework | undefined> {
    if (running && running.framework !== "vanilla") return running.framework;
    if (config.framework) return config.framework === "vanilla" ? undefined : config.framework;
    for (const name of running ? [] : (["carbon", "oxide"] as const))
      if (await host?.files.stat(FOOTPRINTS[name])) return name;
    return undefined;
  }
}
