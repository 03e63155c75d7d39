import type { GameServer } from "../../fleet/game-server.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import type { JsonNode } from "../../formats/json/node.ts";
import { configPath, LARGEST, siteOf } from "./site.ts";

/** A plugin's config, for a feature that needs its settings. It checks no permission. Undefined if there is none. */
export async function readConfig(server: GameServer, plugin: string): Promise<JsonNode | undefined> {
  const site = await siteOf(server);
  const path = configPath(site, plugin);
  const content = await site.files.read(path, LARGEST.config);
  return content && (await JsonDocument.read(content, path)).root;
}
