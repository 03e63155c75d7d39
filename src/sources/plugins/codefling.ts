import { z } from "zod";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Http } from "../http.ts";
import { foldName, LARGEST_DOWNLOAD, looseText, type PluginSource, versionIn } from "./listing.ts";
import { Recent } from "./recent.ts";

const everything = z.array(
  z.object({ id: looseText, author: looseText, version: looseText, fileName: looseText }),
);
const offered = z.object({ files: z.array(z.object({ name: looseText, url: z.url() })) });

/** It has no search, only one list of all that it sells. */
export function codefling(http: Http, clock: Clock, base: string, token: string | undefined): PluginSource {
  const lists = new Recent<z.infer<typeof everything>>(clock);
  const headers = { authorization: `Bearer ${token}` };
  const list = (): Promise<z.infer<typeof everything>> =>
    http.json(`${base}/db/?category=2,21`, everything, { limitBytes: 64 * 1024 * 1024, timeoutMs: 60_000 });
  return {
    name: "Codefling",
    async search(name) {
      const wanted = foldName(name);
      return (await lists.get("all", list))
        .filter(({ id, fileName }) => /^\d+$/.test(id) && foldName(fileName) === wanted)
        .map(({ id, author, version, fileName }) => ({
          name: fileName.replace(/\.\w+$/, ""),
          author,
          version: versionIn(version),
          marketplace: "Codefling",
          page: `${base}/files/file/${id}-${wanted}`,
          // An archive holds data or libraries as well, which only its instructions can place.
          download: token && /\.cs$/i.test(fileName) ? { from: "Codefling", id } : undefined,
        }));
    },
    async download(id) {
      const { files } = await http.json(`${base}/api/downloads/files/${id}/download`, offered, { headers });
      const file = files.find(({ name }) => /\.cs$/i.test(name));
      if (!file) throw new Refusal("unavailable", "Codefling offers no .cs file for it.");
      const own = new URL(file.url).origin === new URL(base).origin;
      return http.bytes(file.url, { ...LARGEST_DOWNLOAD, headers: own ? headers : {} });
    },
  };
}
