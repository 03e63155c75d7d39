import { type Clock, later, MINUTE, msUntil } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import { type PluginInfo, readPluginInfo } from "../../formats/plugin-source.ts";
import { foldName, type Listing, type PluginSource, sameAuthor } from "./listing.ts";
import { Recent } from "./recent.ts";

export interface Sought {
  readonly name: string;
  readonly title?: string | undefined;
  /** With it, the search ends at the first catalogue that has this author's plugin. */
  readonly author?: string | undefined;
}

export interface Found {
  /** Of the author, if there is any such. Otherwise all of that name, which may be quite other plugins. */
  readonly listings: readonly Listing[];
  readonly byAuthor: boolean;
  /** Why catalogues could not be asked. */
  readonly faults: readonly string[];
}

export interface Release extends PluginInfo {
  readonly code: Buffer;
}

/** The catalogues as one, asked in order and no more often than each allows. */
export class PluginCatalogue {
  readonly #recent: Recent<Listing[]>;
  /** For each source: when its latest requests were made, or will be. */
  readonly #slots = new Map<PluginSource, Date[]>();
  /** A source that has just failed is not asked about each of a hundred plugins. */
  readonly #down = new Map<PluginSource, { readonly until: Date; readonly refusal: Refusal }>();

  constructor(
    private readonly sources: readonly PluginSource[],
    private readonly clock: Clock,
  ) {
    this.#recent = new Recent(clock);
  }

  async find({ name, title, author }: Sought, signal?: AbortSignal): Promise<Found> {
    const [listings, faults]: [Listing[], string[]] = [[], []];
    const words = title ?? name.replace(/(?<=[a-z])(?=[A-Z])/g, " ");
    for (const source of this.sources) {
      try {
        const all = await this.#recent.get(`${source.name}/${foldName(name)}`, () =>
          this.#ask(source, name, words, signal),
        );
        const usable = all.filter(({ version }) => /^\d/.test(version));
        const own = usable.filter((listing) => sameAuthor(listing.author, author ?? ""));
        if (own.length > 0) return { listings: own, byAuthor: true, faults: [] };
        listings.push(...usable);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        faults.push(`${source.name}: ${error.message}`);
      }
    }
    return { listings, byAuthor: false, faults };
  }

  /** Refuses anything but the plugin that was listed, such as a login page. */
  async download({ name, marketplace, download }: Listing): Promise<Release> {
    const source = this.sources.find((each) => each.name === download?.from);
    if (!download || !source?.download)
      throw new Refusal(
        "unsupported",
        `Fetch ${name} from ${marketplace}, and send it with /plugins upload.`,
      );
    await this.#turn(source);
    this.#recent.forget(`${source.name}/${foldName(name)}`);
    const code = await source.download(download.id);
    const info = readPluginInfo(code, `What ${source.name} sent for ${name}`);
    if (foldName(info.name) === foldName(name)) return { ...info, code };
    throw new Refusal("unavailable", `${source.name} sent the plugin ${info.name} for ${name}.`);
  }

  async #ask(source: PluginSource, name: string, title: string, signal?: AbortSignal): Promise<Listing[]> {
    const down = this.#down.get(source);
    if (down && msUntil(this.clock, down.until) > 0) throw down.refusal;
    await this.#turn(source, signal);
    return source.search(name, title).catch((error: unknown) => {
      if (isRefusal(error, "not_found")) return [];
      if (isRefusal(error))
        this.#down.set(source, { until: later(this.clock.now(), MINUTE), refusal: error });
      throw error;
    });
  }

  async #turn(source: PluginSource, signal?: AbortSignal): Promise<void> {
    const { clock } = this;
    if (!source.perMinute) return;
    const slots = (this.#slots.get(source) ?? []).slice(-source.perMinute);
    const [oldest] = slots.length === source.perMinute ? slots : [];
    const wait = oldest ? Math.max(0, msUntil(clock, later(oldest, MINUTE))) : 0;
    this.#slots.set(source, [...slots, later(clock.now(), wait)]);
    if (wait > 0) await clock.sleep(wait, signal);
    if (signal?.aborted) throw new Refusal("unavailable", "The search was called off.");
  }
}
