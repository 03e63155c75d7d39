import { z } from "zod";
import { truncate } from "../../formats/text.ts";
import type { Http } from "../http.ts";
import { foldName, looseText, type PluginSource, pageAt, versionIn } from "./listing.ts";

const found = z.object({
  data: z.array(
    z.object({
      ...{ name: looseText, manualName: looseText, slug: looseText, author: looseText },
      ...{ marketplace: looseText, url: looseText, latestVersion: looseText },
    }),
  ),
});

/** It knows the versions of many marketplaces, and has no downloads. Its search also finds names that are merely alike. */
export function serverArmour(http: Http, base: string): PluginSource {
  return {
    name: "ServerArmour",
    perMinute: 30,
    async search(name) {
      const query = new URLSearchParams({ plugin: name });
      const { data } = await http.json(`${base}/api/v3/marketplace/search?${query}`, found);
      return data
        .filter((item) => [item.name, item.manualName, item.slug].map(foldName).includes(foldName(name)))
        .map(({ author, latestVersion, marketplace, url }) => ({
          name,
          author,
          version: versionIn(latestVersion),
          marketplace: truncate(marketplace, 30) || "ServerArmour",
          page: pageAt(url),
        }));
    },
  };
}
