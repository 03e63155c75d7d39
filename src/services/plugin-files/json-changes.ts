import { Refusal, tolerate } from "../../core/refusal.ts";
import { differences, same } from "../../formats/json/differences.ts";
import { JsonDocument, parseValue } from "../../formats/json/document.ts";
import { withValue } from "../../formats/json/edits.ts";
import { dotted } from "../../formats/json/keys.ts";
import { shown } from "../../formats/json/masking.ts";
import type { JsonNode, JsonPath } from "../../formats/json/node.ts";
import { isVersionKey } from "../../formats/json/upgrades.ts";
import { truncate } from "../../formats/text.ts";
import type { Rewrite } from "./editor.ts";
import { checksumOf } from "./history.ts";
import type { LastScan } from "./last-scan.ts";

type Steps = Pick<Rewrite, "change" | "verify">;

/** One value's change, as JSON text. No text stands for no such key. */
export interface ValueChange {
  readonly path: JsonPath;
  readonly expected?: string | undefined;
  readonly json?: string | undefined;
}

function nodeOf(json: string | undefined): JsonNode | undefined {
  return json === undefined ? undefined : parseValue(json);
}

function altered(path: JsonPath, found: JsonNode | undefined): string {
  const key = truncate(dotted(path), 200);
  return `On loading, the plugin ${found ? `changed ${key} to ${shown(found, 100)}` : `dropped ${key}`}.`;
}

function stale(what: string): Refusal {
  return new Refusal(
    "conflict",
    `${truncate(what, 200)} has changed since the preview, so it was not overwritten. Run the command again.`,
  );
}

/** A plugin may add to what it was given, as when it fills in the defaults of an object. */
function lossIn(written: JsonNode, found: JsonNode | undefined): boolean {
  if (written.kind === "list" && found?.kind === "list" && written.size !== found.size) return true;
  return [...differences(written, found)].some(({ before }) => before);
}

/** Changes values that still are what was expected, and requires that the plugin keeps them. */
export function changingValues(name: string, changes: readonly ValueChange[], scans: LastScan): Steps {
  return {
    async change(current) {
      let content = current ?? Buffer.from("{}");
      for (const { path, expected, json } of changes) {
        const document = await scans.read(content, name);
        if (!same(document.root.at(path), nodeOf(expected))) throw stale(dotted(path));
        content = withValue(document, path, json);
      }
      return content;
    },
    async verify(readBack) {
      const { root } = await JsonDocument.read(readBack ?? Buffer.from("{}"), name);
      const lost = changes.find(
        ({ path, json }) => json !== undefined && lossIn(parseValue(json), root.at(path)),
      );
      return lost && altered(lost.path, root.at(lost.path));
    },
  };
}

/** Undefined for no file, and for one that is not JSON. */
export async function readable(content: Buffer | undefined): Promise<JsonDocument | undefined> {
  return content && JsonDocument.read(content, "The file").catch(tolerate("invalid_input"));
}

/** Tells whether a file's values have changed. Its bytes cannot: a plugin may save it in a new layout. */
export async function fingerprintOf(content: Buffer | undefined): Promise<string> {
  if (!content || content.length > 1024 * 1024) return checksumOf(content);
  const document = await readable(content);
  return checksumOf(document ? Buffer.from(document.root.compact) : content);
}

/**
 * Replaces a file that still has this fingerprint. The plugin may add and drop keys, as it does with a file
 * of another version, but not change values.
 */
export function replacingFile(name: string, fingerprint: string, content: Buffer | undefined): Steps {
  return {
    async change(current) {
      if ((await fingerprintOf(current)) !== fingerprint) throw stale(name);
      return content;
    },
    async verify(readBack) {
      if (!content) return undefined;
      if (!readBack) return "On loading, the plugin deleted the file.";
      const [written, found] = [
        await JsonDocument.read(content, name),
        await JsonDocument.read(readBack, name),
      ];
      for (const { path, before, after } of differences(written.root, found.root))
        if (before && after && !path.some(isVersionKey)) return altered(path, after);
      return undefined;
    },
  };
}
