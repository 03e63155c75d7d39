import { once } from "node:events";
import { createServer, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Framework } from "../../games/rust/framework.ts";
import { writeIn } from "../plugins/source.ts";
import { type Contents, tarballOf, zipOf } from "./archives.ts";
import { type Assembly, CARBON_ASSEMBLY, GAME_ASSEMBLY } from "./installed-game.ts";

export interface PracticeRelease extends Assembly {
  readonly framework: Framework;
  readonly version: string;
  readonly at: Date;
  /** More files for its archive. */
  readonly files?: Contents;
  /** Served in place of its archive. */
  readonly archive?: Buffer;
}

const OXIDE = "OxideMod/Oxide.Rust/releases";
const ASSETS = {
  oxide: ["Oxide.Rust-linux.zip", "Oxide.Rust.zip"],
  carbon: ["Carbon.Linux.Release.tar.gz", "Carbon.Windows.Release.zip"],
};

function contentsOf({ framework, version, crashes, breaks, files }: PracticeRelease): Contents {
  const assembly = JSON.stringify({ version, crashes, breaks });
  if (framework === "carbon") return { [CARBON_ASSEMBLY]: assembly, "carbon/config.json": "{}", ...files };
  return { [GAME_ASSEMBLY]: assembly, "RustDedicated_Data/Managed/Oxide.Rust.dll": assembly, ...files };
}

/** GitHub's releases of Oxide and Carbon, and uMod's word on them, on a loopback port. */
export class PracticeReleases {
  /** The path of each request so far. */
  readonly requests: string[] = [];
  /** While it is set, GitHub's API answers that the hour's requests are used up. */
  rateLimited = false;
  readonly #routes = new Map<string, Buffer | object>();
  readonly #server: Server = createServer(({ url = "" }, response) => this.#answer(url, response));
  #origin = "";

  async listen(): Promise<this> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.#origin = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    return this;
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  /** For the `sources` table. To Garrison, `localhost` is another source than the address. */
  get sources(): Record<"github" | "githubDownloads" | "umod", string> {
    const other = this.#origin.replace("127.0.0.1", "localhost");
    return { github: this.#origin, githubDownloads: other, umod: other };
  }

  publish(release: PracticeRelease): void {
    const { framework, version, protocol, at } = release;
    const assets = ASSETS[framework].map((name) => {
      const path = `/${framework === "oxide" ? OXIDE : "carbon"}/download/${version}/${name}`;
      const archive = release.archive ?? (name.endsWith(".zip") ? zipOf : tarballOf)(contentsOf(release));
      this.#routes.set(path, archive);
      return { name, size: archive.length, browser_download_url: this.sources.githubDownloads + path };
    });
    const about = { assets, published_at: at.toISOString() };
    if (framework === "carbon") {
      const entry = { ...about, tag_name: "production_build", name: `Production Build — v${version}` };
      this.#routes.set("/repos/CarbonCommunity/Carbon/releases/tags/production_build", entry);
      return;
    }
    const entry = {
      ...about,
      tag_name: version,
      body: protocol ? `Patch for Rust (${protocol})` : "Fix a hook",
    };
    const list = `/repos/${OXIDE}?per_page=10`;
    this.#routes.set(list, [entry, this.#routes.get(list) ?? []].flat());
    this.#routes.set(`/repos/${OXIDE}/latest`, entry);
    this.#routes.set("/games/rust.json", { latest_release_version: version });
  }

  #answer(path: string, response: ServerResponse): void {
    this.requests.push(path);
    const found = this.#routes.get(path);
    if (this.rateLimited && path.startsWith("/repos/"))
      response.writeHead(403, { "x-ratelimit-remaining": "0", "retry-after": "600" }).end();
    else if (!found) response.writeHead(404).end();
    else response.end(Buffer.isBuffer(found) ? found : JSON.stringify(found));
  }
}

/** Lays a release over a server's folder, as its owner would have. */
export function installRelease(directory: string, release: PracticeRelease): void {
  for (const [path, text] of Object.entries(contentsOf(release))) writeIn(directory, path, text);
}
