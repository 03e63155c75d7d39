import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { foldName } from "../../sources/plugins/listing.ts";
import { type PluginSpec, pluginSource } from "./source.ts";

/** A status and a body. Text is sent as it is, and anything else as JSON. */
type Answer = [status: number, body: unknown];

const NOT_FOUND: Answer = [404, "Not found"];

/** Stand-ins for uMod, Codefling and ServerArmour on one loopback port. They are no evidence about the real ones. */
export class PracticeCatalogues {
  readonly umod = new Map<string, PluginSpec>();
  readonly codefling = new Map<string, PluginSpec>();
  /** Marketplaces that only ServerArmour knows. */
  readonly elsewhere = new Map<string, PluginSpec>();
  readonly token = "practice-codefling-token";
  readonly requests: string[] = [];
  /** Answers in place of the catalogues, where it returns anything. */
  intercept: (path: string) => Answer | undefined = () => undefined;
  onDownload: (name: string) => void = () => undefined;
  readonly #server = createServer((request, response) => {
    const url = new URL(request.url ?? "", this.origin);
    this.requests.push(url.pathname + url.search);
    const entitled = request.headers.authorization === `Bearer ${this.token}`;
    const [status, body] = this.intercept(url.pathname) ?? this.#answer(url, entitled);
    response.writeHead(status).end(typeof body === "string" ? body : JSON.stringify(body));
  });

  get origin(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** What goes under `sources` in the config. */
  get sources(): Record<"umod" | "codefling" | "serverarmour", string> {
    return { umod: this.origin, codefling: this.origin, serverarmour: this.origin };
  }

  async listen(): Promise<this> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  #answer({ pathname, searchParams }: URL, entitled: boolean): Answer {
    const search = (
      shelf: Map<string, PluginSpec>,
      parameter: string,
    ): Required<Pick<PluginSpec, "name" | "author" | "version">>[] =>
      [...shelf.values()]
        .filter(({ name, title = name }) =>
          foldName(name + title).includes(foldName(searchParams.get(parameter) ?? "")),
        )
        .map(({ name, author = "Garrison", version = "1.0.0" }) => ({ name, author, version }));
    const pageOf = (name: string): string => `${this.origin}/plugins/${name.toLowerCase()}`;
    if (pathname === "/plugins/search.json") {
      const data = search(this.umod, "query").map(({ version, ...rest }) => ({
        ...rest,
        url: pageOf(rest.name),
        latest_release_version: version,
      }));
      return [200, { data }];
    }
    if (pathname === "/api/v3/marketplace/search") {
      const data = search(this.elsewhere, "plugin").map(({ version, ...rest }) => ({
        ...rest,
        url: pageOf(rest.name),
        latestVersion: version,
        marketplace: "Lone.Design",
      }));
      return [200, { status: 200, data }];
    }
    const sold = search(this.codefling, "").map(({ name, ...rest }, id) => ({
      ...rest,
      id,
      name,
      fileName: `${name}.cs`,
    }));
    if (pathname === "/db/") return [200, sold];
    const [, id, step] = /^\/api\/downloads\/files\/(\d+)\/(download|content)$/.exec(pathname) ?? [];
    const bought = sold[Number(id)];
    if (!bought) return this.#download(this.umod.get(/^\/plugins\/(\w+)\.cs$/.exec(pathname)?.[1] ?? ""));
    if (!entitled) return [401, "Unauthorized"];
    if (step === "content") return this.#download(this.codefling.get(bought.name));
    return [
      200,
      { files: [{ name: bought.fileName, url: `${this.origin}/api/downloads/files/${id}/content` }] },
    ];
  }

  #download(spec: PluginSpec | undefined): Answer {
    if (!spec) return NOT_FOUND;
    this.onDownload(spec.name);
    return [200, pluginSource(spec)];
  }
}
