import { z } from "zod";
import type { SourcesConfig } from "../config/maintenance/sources.ts";
import { type Clock, msUntil } from "../core/clock.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import type { Framework } from "../games/rust/framework.ts";
import type { Toolbox } from "../hosts/toolbox.ts";
import { FrameworkReleases, OXIDE_REPOSITORY, type Release } from "./frameworks.ts";
import type { Http } from "./http.ts";
import { type SteamBuild, SteamCmd } from "./steamcmd.ts";

/** An answer, or why there is none. */
export type Finding<Found> =
  | { readonly found: Found; readonly fault?: undefined }
  | { readonly found?: undefined; readonly fault: string };

export interface Freshness {
  /** An answer younger than this is given again. */
  readonly maxAgeMs: number;
  readonly signal?: AbortSignal | undefined;
}

const umodGame = z.object({
  latest_release_version: z
    .string()
    .regex(/^\d+(\.\d+)+$/)
    .nullish(),
  steam_branches: z.array(z.object({ name: z.string(), buildid: z.coerce.string() })).default([]),
});

async function firstOf<Found>(sources: readonly (() => Promise<Found>)[]): Promise<Finding<Found>> {
  const faults: string[] = [];
  for (const ask of sources) {
    try {
      return { found: await ask() };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      faults.push(error.message);
    }
  }
  return { fault: faults.join(" ") };
}

/** The newest build and releases. One question serves many servers, and uMod stands in for a source that fails. */
export class Latest {
  readonly releases: FrameworkReleases;
  readonly #steamCmds = new Map<string, SteamCmd>();
  readonly #builds = new Map<string, Asked<SteamBuild>>();
  readonly #releases = new Map<string, Asked<Release>>();

  constructor(
    private readonly deps: { readonly http: Http; readonly sources: SourcesConfig; readonly clock: Clock },
  ) {
    this.releases = new FrameworkReleases(deps.http, deps.sources);
  }

  /** The servers of a machine share the SteamCMD of the first that asks. */
  steamCmdOn(toolbox: Toolbox, program: string): SteamCmd {
    const steamCmd = this.#steamCmds.get(toolbox.machine) ?? new SteamCmd(toolbox, program, this.deps.clock);
    this.#steamCmds.set(toolbox.machine, steamCmd);
    return steamCmd;
  }

  build(steamCmd: SteamCmd, { maxAgeMs, signal }: Freshness): Promise<Finding<SteamBuild>> {
    const fromUmod = async (): Promise<SteamBuild> => {
      const id =
        (await this.#umod(signal)).steam_branches.find(({ name }) => name === "public")?.buildid ?? "";
      if (/^[1-9]\d*$/.test(id)) return { id, at: undefined };
      throw new Refusal("unavailable", "uMod names no build.");
    };
    return this.#shared(this.#builds, steamCmd.staging, maxAgeMs, [
      () => steamCmd.latestBuild(signal),
      fromUmod,
    ]);
  }

  release(framework: Framework, { maxAgeMs, signal }: Freshness): Promise<Finding<Release>> {
    const fromUmod = async (): Promise<Release> => {
      const version = (await this.#umod(signal)).latest_release_version;
      if (!version) throw new Refusal("unavailable", "uMod names no release.");
      const folder = `${this.deps.sources.githubDownloads}/${OXIDE_REPOSITORY}/releases/download/${version}`;
      const assets = ["Oxide.Rust-linux.zip", "Oxide.Rust.zip"].map((name) => ({
        name,
        url: `${folder}/${name}`,
      }));
      return { framework, version, assets, protocol: undefined, madeAt: undefined };
    };
    const fromGithub = (): Promise<Release> => this.releases.latest(framework, signal);
    return this.#shared(
      this.#releases,
      framework,
      maxAgeMs,
      framework === "oxide" ? [fromGithub, fromUmod] : [fromGithub],
    );
  }

  #umod(signal: AbortSignal | undefined): Promise<z.infer<typeof umodGame>> {
    return this.deps.http.json(`${this.deps.sources.umod}/games/rust.json`, umodGame, { signal });
  }

  #shared<Found>(
    cache: Map<string, Asked<Found>>,
    key: string,
    maxAgeMs: number,
    sources: readonly (() => Promise<Found>)[],
  ): Promise<Finding<Found>> {
    const { clock } = this.deps;
    const known = cache.get(key);
    if (known && (!known.answeredAt || Math.abs(msUntil(clock, known.answeredAt)) < maxAgeMs))
      return known.answer;
    const asked: Asked<Found> = { answer: firstOf(sources) };
    cache.set(key, asked);
    asked.answer.then(
      () => Object.assign(asked, { answeredAt: clock.now() }),
      () => cache.delete(key),
    );
    return asked.answer;
  }
}

interface Asked<Found> {
  readonly answer: Promise<Finding<Found>>;
  readonly answeredAt?: Date;
}
