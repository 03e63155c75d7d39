import { z } from "zod";
import type { Http } from "../http.ts";
import { foldName, LARGEST_DOWNLOAD, looseText, type PluginSource, pageAt, versionIn } from "./listing.ts";

const found = z.object({
  data: z.array(
    z.object({ name: looseText, author: looseText, url: looseText, latest_release_version: looseText }),
  ),
});

export function umod(http: Http, base: string): PluginSource {
  return {
    name: "uMod",
    perMinute: 30,
    async search(name, title) {
      const query = new URLSearchParams([
        ["query", title],
        ["page", "1"],
        ["categories[]", "rust"],
        ["categories[]", "universal"],
      ]);
      const { data } = await http.json(`${base}/plugins/search.json?${query}`, found);
      return data
        .filter((item) => foldName(item.name) === foldName(name))
        .map((item) => ({
          name: item.name,
          author: item.author,
          version: versionIn(item.latest_release_version),
          marketplace: "uMod",
          page: pageAt(item.url),
          download: { from: "uMod", id: item.name },
        }));
    },
    download: (id) => http.bytes(`${base}/plugins/${encodeURIComponent(id)}.cs`, LARGEST_DOWNLOAD),
  };
}
