import { createHash } from "node:crypto";
import { z } from "zod";
import type { SourcesConfig } from "../config/maintenance/sources.ts";
import { MINUTE } from "../core/clock.ts";
import { Refusal, tolerate } from "../core/refusal.ts";
import type { Framework } from "../games/rust/framework.ts";
import type { Toolbox } from "../hosts/toolbox.ts";
import type { Http } from "./http.ts";

export interface Asset {
  readonly name: string;
  readonly url: string;
  readonly size?: number | undefined;
  readonly sha256?: string | undefined;
}

export interface Release {
  readonly framework: Framework;
  readonly version: string;
  /** The game's protocol that it was made for, if it says. */
  readonly protocol: string | undefined;
  /** When it was last made to fit the game, in milliseconds. For a plain fix, that is an earlier release's date. */
  readonly madeAt: number | undefined;
  readonly assets: readonly Asset[];
}

export const OXIDE_REPOSITORY = "OxideMod/Oxide.Rust";
const CARBON_RELEASE = "CarbonCommunity/Carbon/releases/tags/production_build";

const ASSETS: Readonly<Record<Framework, Record<Toolbox["platform"], RegExp>>> = {
  oxide: { linux: /linux.*\.zip$/i, windows: /^(?!.*linux).*\.zip$/i },
  carbon: { linux: /^Carbon\.Linux\.Release\.tar\.gz$/, windows: /^Carbon\.Windows\.Release\.zip$/ },
};

const words = z.string().nullish();
const githubRelease = z.object({
  tag_name: z.string(),
  name: words,
  body: words,
  published_at: words,
  assets: z.array(
    z.object({
      name: z.string(),
      browser_download_url: z.string(),
      size: z.number().optional(),
      digest: words,
    }),
  ),
});
type GithubRelease = z.infer<typeof githubRelease>;

/** As in "Patch for the July update (2631.286.1)". The framework's own version, 2.0.7529, has another shape. */
export function protocolIn(text: string | null | undefined): string | undefined {
  return /(?<![\d.])\d{4,5}\.\d{2,4}\.\d{1,3}(?!\.?\d)/.exec(text ?? "")?.[0];
}

/** Positive if `a` is the later. Missing parts are 0. */
export function compareVersions(a: string, b: string): number {
  const [left = [], right = []] = [a, b].map((version) => (version.match(/\d+/g) ?? []).map(Number));
  const differences = [0, 1, 2, 3].map((index) => (left[index] ?? 0) - (right[index] ?? 0));
  return differences.find((difference) => difference !== 0) ?? 0;
}

export function assetFor({ framework, assets }: Release, platform: Toolbox["platform"]): Asset | undefined {
  return assets.find(({ name }) => ASSETS[framework][platform].test(name));
}

function dateOf({ published_at }: GithubRelease): number | undefined {
  return Date.parse(published_at ?? "") || undefined;
}

function releaseOf(framework: Framework, named: string | null | undefined, found: GithubRelease): Release {
  const version = /\d+(\.\d+){2,3}/.exec(named ?? "")?.[0];
  if (!version) throw new Refusal("unavailable", "The release names no version.");
  const assets = found.assets.map(({ name, browser_download_url: url, size, digest }) => ({
    ...{ name, url, size },
    sha256: /^sha256:(.+)/.exec(digest ?? "")?.[1],
  }));
  return { framework, version, assets, protocol: undefined, madeAt: dateOf(found) };
}

/** Oxide's and Carbon's releases on GitHub. */
export class FrameworkReleases {
  /** A release's protocol costs up to two more requests, and never changes. */
  #known: Pick<Release, "version" | "protocol" | "madeAt"> | undefined;

  constructor(
    private readonly http: Http,
    private readonly sources: SourcesConfig,
  ) {}

  async latest(framework: Framework, signal?: AbortSignal): Promise<Release> {
    if (framework === "carbon") {
      const found = await this.#ask(CARBON_RELEASE, githubRelease, signal);
      return releaseOf(framework, found.name, found);
    }
    const found = await this.#ask(`${OXIDE_REPOSITORY}/releases/latest`, githubRelease, signal);
    const release = releaseOf(framework, found.tag_name, found);
    if (this.#known?.version !== release.version || !this.#known.protocol)
      this.#known = { version: release.version, ...(await this.#fitOf(found, signal)) };
    return { ...release, ...this.#known };
  }

  async download({ name, url, size, sha256 }: Asset, signal: AbortSignal): Promise<Buffer> {
    const data = await this.http.bytes(url, {
      limitBytes: 256 * 1024 * 1024,
      timeoutMs: 10 * MINUTE,
      signal,
    });
    const whole = size === undefined || size === data.length;
    if (whole && (!sha256 || sha256 === createHash("sha256").update(data).digest("hex"))) return data;
    throw new Refusal("unavailable", `${name} is not the file that its release describes.`);
  }

  /** A release that names no protocol is a plain fix, and fits the same build as the last one that does. */
  async #fitOf(found: GithubRelease, signal?: AbortSignal): Promise<Pick<Release, "protocol" | "madeAt">> {
    const commit = z.object({ commit: z.object({ message: z.string() }) });
    const path = `${OXIDE_REPOSITORY}/commits/${encodeURIComponent(found.tag_name)}`;
    const protocol =
      protocolIn(found.body) ??
      protocolIn((await this.#ask(path, commit, signal).catch(tolerate()))?.commit.message);
    if (protocol) return { protocol, madeAt: dateOf(found) };
    const recent = await this.#ask(
      `${OXIDE_REPOSITORY}/releases?per_page=10`,
      z.array(githubRelease),
      signal,
    ).catch(tolerate());
    const patch = recent?.find(({ body }) => protocolIn(body));
    return { protocol: protocolIn(patch?.body), madeAt: patch && dateOf(patch) };
  }

  #ask<Parsed>(path: string, shape: z.ZodType<Parsed>, signal?: AbortSignal): Promise<Parsed> {
    const { github, githubToken } = this.sources;
    const headers = {
      accept: "application/vnd.github+json",
      ...(githubToken && { authorization: `Bearer ${githubToken}` }),
    };
    return this.http.json(`${github}/repos/${path}`, shape, { headers, signal });
  }
}
