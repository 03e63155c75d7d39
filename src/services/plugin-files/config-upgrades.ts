import { SYSTEM } from "../../core/actor.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Difference } from "../../formats/json/differences.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import { dotted } from "../../formats/json/keys.ts";
import { configVersionOf, upgradeOf, withValuesOf } from "../../formats/json/upgrades.ts";
import { listSome, truncate } from "../../formats/text.ts";
import type { PluginEditor } from "./editor.ts";
import type { FileHistory } from "./history.ts";
import { readable } from "./json-changes.ts";
import { configPath, LARGEST, type Site } from "./site.ts";

/** What a new release did to its config. It names keys, and holds no value. */
export interface ConfigUpgrade {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly added: readonly string[];
  readonly dropped: readonly string[];
  /** Keys that no longer had the owner's value. */
  readonly reset: readonly string[];
  /** Set once putting those values back has been tried. */
  readonly restored?: true | { readonly fault: string };
}

/** Undefined if nothing but the version has changed, or either file cannot be read. */
export async function compareConfigs(
  before: Buffer | undefined,
  after: Buffer | undefined,
): Promise<ConfigUpgrade | undefined> {
  const [old, fresh] = [(await readable(before))?.root, (await readable(after))?.root];
  if (!old || !fresh) return undefined;
  const keysOf = (changes: readonly Difference[]): string[] =>
    changes.map(({ path }) => truncate(dotted(path), 80));
  const { added, dropped, reset } = upgradeOf(old, fresh);
  if (added.length + dropped.length + reset.length === 0) return undefined;
  const [from, to] = [configVersionOf(old), configVersionOf(fresh)];
  return { from, to, added: keysOf(added), dropped: keysOf(dropped), reset: keysOf(reset) };
}

/** In plain sentences. */
export function describeUpgrade({ from, to, added, dropped, reset, restored }: ConfigUpgrade): string {
  const sentences = [
    to !== undefined && to !== from
      ? `Its config went ${from === undefined ? "" : `from version ${truncate(from, 20)} `}to ${truncate(to, 20)}.`
      : "Its config changed.",
    added.length > 0 && `Added: ${listSome(added)}.`,
    dropped.length > 0 && `Dropped: ${listSome(dropped)}.`,
    reset.length > 0 &&
      `${restored === true ? "Your values were kept for" : "It reset"}: ${listSome(reset)}.`,
    typeof restored === "object" && `Your values could not be put back. ${restored.fault}`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** Carries the owner's values over to the config that a plugin's new release has written. */
export class ConfigUpgrades {
  constructor(private readonly deps: { readonly editor: PluginEditor; readonly history: FileHistory }) {}

  /** The caller has the server's turn, and the new release is loaded. */
  async follow(site: Site, plugin: string, before: Buffer | undefined): Promise<ConfigUpgrade | undefined> {
    const { editor, history } = this.deps;
    const path = configPath(site, plugin);
    const after = await site.files.read(path, LARGEST.config);
    if (after) await history.keep(site.server, path, after, { note: "As the plugin wrote it" });
    const [upgrade, earlier] = [await compareConfigs(before, after), await readable(before)];
    if (!upgrade || !earlier || upgrade.reset.length === 0) return upgrade;
    try {
      await editor.rewriteInTurn(site.server, {
        ...{ path, plugin, author: SYSTEM, note: "Kept the values from before the update" },
        change: async (current) =>
          current && withValuesOf(await JsonDocument.read(current, path), earlier.root),
      });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return { ...upgrade, restored: { fault: error.message } };
    }
    const still = (await compareConfigs(before, await site.files.read(path, LARGEST.config)))?.reset ?? [];
    return {
      ...upgrade,
      restored: still.length === 0 || { fault: `It insists on its own for ${listSome(still)}.` },
    };
  }
}
