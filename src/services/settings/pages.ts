import type { PageSource, SettingsConfig } from "../../config/panel/settings.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Entry, holdsValue, type Section, type SettingsPage } from "./model.ts";

export const PLUGINS_PAGE = "plugins";

/** Of the sources that have a page for a plugin, those that are shown. A plugin's own table comes first. */
export function chosenSources(
  plugin: string,
  available: readonly PageSource[],
  config: SettingsConfig,
): PageSource[] {
  const own = [...config.plugins].find(([name]) => name.toLowerCase() === plugin.toLowerCase())?.[1];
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
  if (entry.type === "choice" && entry.options.length === 0) return "has no options";
  if (holdsValue(entry) && "min" in entry && !(entry.min <= entry.max && (entry.step ?? 1) > 0))
    return "needs min <= max and a step above 0";
  return undefined;
}

/** What is wrong with a page's sections, if anything. */
export function sectionsFault(sections: readonly Section[]): string | undefined {
  const twice = [sections, ...sections.map(({ entries }) => entries)].map(repeatedId).find(Boolean);
  if (twice) return `the id "${twice}" is used twice`;
  const faulty = sections.flatMap(({ entries }) => entries).find(entryFault);
  return faulty && `"${faulty.id}" ${entryFault(faulty)}`;
}

/** Every settings page, from whichever source. */
export class Pages {
  readonly #pages = new Map<string, { page: SettingsPage; source: PageSource }>();

  constructor(
    private readonly config: SettingsConfig,
    /** Makes the page that mirrors a plugin's config. */
    private readonly mirror: (plugin: string) => SettingsPage,
  ) {}

  /** Refuses pages that `add` would not take, and changes nothing. */
  check(pages: readonly SettingsPage[]): void {
    const twice = repeatedId([...[...this.#pages.values()].map(({ page }) => page), ...pages]);
    if (twice) throw new Refusal("invalid_config", `There is a settings page "${twice}" already.`);
    for (const { id, sections } of pages) {
      const fault = typeof sections === "function" ? undefined : sectionsFault(sections);
      if (fault) throw new Refusal("invalid_config", `On the settings page "${id}", ${fault}.`);
    }
  }

  /** A plugin's pages are listed with the plugin. */
  add(pages: readonly SettingsPage[], source: PageSource = "addon"): void {
    this.check(pages);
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

  ofPlugin(plugin: string): SettingsPage[] {
    const own = this.all().filter((page) => page.parent === PLUGINS_PAGE && samePlugin(page, plugin));
    return this.#sourcesFor(plugin).includes("config") ? [...own, this.mirror(plugin)] : own;
  }

  #sourcesFor(plugin: string): PageSource[] {
    const declared = [...this.#pages.values()].filter(({ page }) => samePlugin(page, plugin));
    return chosenSources(plugin, [...declared.map(({ source }) => source), "config"], this.config);
  }
}

function samePlugin(page: SettingsPage, plugin: string): boolean {
  return page.plugin?.toLowerCase() === plugin.toLowerCase();
}
