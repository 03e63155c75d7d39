import type { PageSource, SettingsConfig } from "../../config/panel/settings.ts";
import { Refusal } from "../../core/refusal.ts";
import { suggest } from "../../formats/text.ts";
import { ENTRY_TYPES, type Entry, type Section, type SettingsPage } from "./model.ts";

export const PLUGINS_PAGE = "plugins";

/** Of the sources that have a page for a plugin, those that are shown. A plugin's own table comes first. */
export function chosenSources(
  plugin: string,
  available: readonly PageSource[],
  config: SettingsConfig,
): PageSource[] {
  const own = [...config.plugins].find(([name]) => same(name, plugin))?.[1];
  const disabled = own?.disabledSources ?? config.disabledSources ?? [];
  const enabled = available.filter((source) => !disabled.includes(source) && !disabled.includes("all"));
  const preferred = enabled.find((source) => source === (own?.preferredSource ?? config.preferredSource));
  return preferred ? [preferred] : enabled;
}

export function repeatedId(parts: readonly { readonly id: string }[]): string | undefined {
  const seen = new Set<string>();
  return parts.find(({ id }) => seen.size === seen.add(id.toLowerCase()).size)?.id;
}

function entryFault(entry: Entry): string | undefined {
  if (typeof entry.id !== "string") return "an entry has no id";
  const own = (fault: string): string => `"${entry.id}" ${fault}`;
  if (!ENTRY_TYPES.includes(entry.type))
    return own(`has an unknown type. ${suggest(String(entry.type), ENTRY_TYPES)}`);
  if (entry.type === "choice" && !entry.options?.length) return own("has no options");
  if (entry.type === "group") return entriesFault(entry.entries ?? []);
  if (entry.type === "list" && typeof entry.item !== "function")
    return entry.item ? entryFault(entry.item) : own("has no item");
  if (entry.type !== "slider" && entry.type !== "int-slider") return undefined;
  return entry.min <= entry.max && (entry.step ?? 1) > 0
    ? undefined
    : own("needs min <= max and a step above 0");
}

function repeatFault(parts: readonly { readonly id: string }[]): string | undefined {
  const twice = repeatedId(parts);
  return twice && `the id "${twice}" is used twice`;
}

function entriesFault(entries: readonly Entry[]): string | undefined {
  return entries.map(entryFault).find(Boolean) ?? repeatFault(entries);
}

/** What is wrong with a page's sections, if anything. */
export function sectionsFault(sections: readonly Section[]): string | undefined {
  if (sections.some(({ id, entries }) => typeof id !== "string" || !Array.isArray(entries)))
    return "a section has no id or no entries";
  return repeatFault(sections) ?? sections.map(({ entries }) => entriesFault(entries)).find(Boolean);
}

/** Every settings page, from whichever source. */
export class Pages {
  readonly #pages = new Map<string, { page: SettingsPage; source: PageSource }>();

  constructor(
    private readonly config: SettingsConfig,
    /** Makes the page that mirrors a plugin's config. */
    private readonly mirror: (plugin: string) => SettingsPage,
  ) {}

  /** Takes all of the pages or none. A plugin's pages are listed with the plugin. */
  add(pages: readonly SettingsPage[], source: PageSource = "addon"): void {
    const every = [...Array.from(this.#pages.values(), ({ page }) => page), ...pages];
    const twice = repeatedId(every);
    if (twice) throw new Refusal("invalid_config", `There is a settings page "${twice}" already.`);
    const orphan = pages.find(
      ({ parent }) => parent !== undefined && !every.some(({ id }) => same(id, parent)),
    );
    if (orphan)
      throw new Refusal("invalid_config", `The parent of the settings page "${orphan.id}" does not exist.`);
    for (const page of pages) {
      const parent = page.parent ?? (page.plugin === undefined ? undefined : PLUGINS_PAGE);
      this.#pages.set(page.id.toLowerCase(), { page: { ...page, parent }, source });
    }
  }

  /** In the order of the index, without mirrors. */
  all(): SettingsPage[] {
    return [...this.#pages.values()]
      .filter(
        ({ page, source }) => page.plugin === undefined || this.#sourcesFor(page.plugin).includes(source),
      )
      .map(({ page }) => page)
      .sort((a, b) => (a.groupOrder ?? 100) - (b.groupOrder ?? 100) || (a.order ?? 100) - (b.order ?? 100));
  }

  find(id: string): SettingsPage | undefined {
    const wanted = id.toLowerCase();
    const plugin = wanted.startsWith(`${PLUGINS_PAGE}/`) ? id.slice(PLUGINS_PAGE.length + 1) : undefined;
    return (plugin ? this.ofPlugin(plugin) : this.all()).find((page) => page.id.toLowerCase() === wanted);
  }

  /** Without the pages of plugins, which are listed only on the servers that have those plugins. */
  childrenOf({ id }: SettingsPage): SettingsPage[] {
    return this.all().filter(({ parent, plugin }) => same(parent, id) && !(plugin && id === PLUGINS_PAGE));
  }

  ofPlugin(plugin: string): SettingsPage[] {
    const own = this.all().filter((page) => page.parent === PLUGINS_PAGE && same(page.plugin, plugin));
    return this.#sourcesFor(plugin).includes("config") ? [...own, this.mirror(plugin)] : own;
  }

  #sourcesFor(plugin: string): PageSource[] {
    const declared = [...this.#pages.values()].filter(({ page }) => same(page.plugin, plugin));
    return chosenSources(plugin, [...declared.map(({ source }) => source), "config"], this.config);
  }
}

export function same(left: string | undefined, right: string): boolean {
  return left?.toLowerCase() === right.toLowerCase();
}
