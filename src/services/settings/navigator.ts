import type { Actor } from "../../core/actor.ts";
import type { Guard } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { digestOf } from "../../formats/digest.ts";
import { suggest, truncate } from "../../formats/text.ts";
import type { Messages } from "../../messages/messages.ts";
import { phrase } from "../../messages/words.ts";
import type { Access } from "../access/access.ts";
import type { MemberPreferences } from "./member-preferences.ts";
import {
  type Entry,
  holds,
  localise,
  type Section,
  type SettingsPage,
  type Values,
  type Viewer,
} from "./model.ts";
import type { Pages } from "./pages.ts";
import type { Stores } from "./stores.ts";
import { childrenOf, type Node, type Part, readPage, valuesOf, visible } from "./tree.ts";

/** A place in the settings. It is JSON, and grants nothing. */
export interface Address {
  /** Without it, the index. */
  readonly page?: string | undefined;
  readonly server?: string | undefined;
  /** The ids of the lists and groups that were opened, from the page down. */
  readonly trail?: readonly string[] | undefined;
}

/** What is at an address, for one viewer. */
export interface Screen {
  readonly address: Address;
  readonly page: SettingsPage;
  readonly viewer: Viewer;
  readonly server: GameServer | undefined;
  readonly language: string;
  /** The lists and groups along the trail. */
  readonly opened: readonly Node[];
  readonly parts: readonly Part[];
  /** Undefined for the index. */
  readonly back: Address | undefined;
}

interface NavigatorDeps {
  readonly pages: Pages;
  readonly stores: Stores;
  readonly access: Access;
  readonly fleet: Fleet;
  readonly preferences: MemberPreferences;
  readonly messages: Messages;
  readonly config: { readonly language: string };
}

export function guardOf({ permission = "settings.edit" }: SettingsPage): Guard {
  return permission;
}

export function gone(): Refusal {
  return new Refusal("conflict", phrase("settingGone"));
}

function linkTo({ id, title, description }: SettingsPage): Entry {
  return { type: "subpage", id, page: id, label: title, description };
}

/** Finds what a person may see in the settings. Nothing is remembered: every call checks everything again. */
export class Navigator {
  constructor(private readonly deps: NavigatorDeps) {}

  pagesFor(actor: Actor): SettingsPage[] {
    return this.deps.pages.all().filter((page) => this.#mayOpen(actor, page, undefined));
  }

  async languageOf(actor: Actor): Promise<string> {
    return (await this.deps.preferences.of(actor.id)).language ?? this.deps.config.language;
  }

  /** For the code that declared a page. It checks nothing, and includes what is hidden. */
  async valuesOf(page: SettingsPage, { member, server }: Viewer): Promise<Values> {
    const viewer = { member, server: page.perServer && this.deps.fleet.get(server ?? "").id };
    const parts = await readPage(page, viewer, this.deps.stores, () => true);
    return valuesOf(parts.flatMap(({ nodes }) => nodes));
  }

  async open(actor: Actor, address: Address): Promise<Screen> {
    const { access, stores, pages } = this.deps;
    const language = await this.languageOf(actor);
    const { page, server } = await this.#locate(actor, address, language);
    const viewer = { member: actor, server: server?.id };
    const reachable = ({ entry }: Node): boolean => {
      if (entry.type === "button") return access.can(actor, entry.permission ?? "public", server);
      const target = entry.type === "subpage" ? pages.find(entry.page) : undefined;
      return entry.type !== "subpage" || (target !== undefined && this.#mayOpen(actor, target, server));
    };
    const own = await readPage(page, viewer, stores, (guard) => access.can(actor, guard, server));
    const read = page.perServer && !server ? own : [...own, this.#unlinked(page, own)];
    let parts = visible(read.map((part) => ({ ...part, nodes: part.nodes.filter(reachable) })));
    const opened: Node[] = [];
    for (const id of address.trail ?? []) {
      const node = parts.flatMap(({ nodes }) => nodes).find((each) => each.id === id);
      if (!node) throw gone();
      opened.push(node);
      parts = visible([{ id, section: { id }, nodes: childrenOf(node).filter(reachable) }]);
    }
    const here = { page: address.page && page.id, server: server?.id, trail: opened.map(({ id }) => id) };
    const above =
      opened.length > 0
        ? { ...here, trail: here.trail.slice(0, -1) }
        : { page: page.parent, server: server?.id };
    return {
      address: here,
      page,
      viewer,
      server,
      language,
      opened,
      parts,
      back: here.page ? above : undefined,
    };
  }

  async #locate(
    actor: Actor,
    address: Address,
    language: string,
  ): Promise<{ page: SettingsPage; server?: GameServer }> {
    const { pages, access, fleet } = this.deps;
    if (address.page === undefined) return { page: this.#index(actor, language) };
    const page = pages.find(address.page);
    const unknown = (): Refusal => {
      const [typed, known] = [truncate(address.page ?? "", 60), this.pagesFor(actor).map(({ id }) => id)];
      return new Refusal("not_found", (words) =>
        words("settingsPageUnknown", { name: typed, hint: suggest(typed, known, words) }),
      );
    };
    if (!page) throw unknown();
    const named = page.perServer && address.server !== undefined ? fleet.get(address.server) : undefined;
    await access.require(actor, guardOf(page), named, `settings page ${page.id}`);
    if (!this.#mayOpen(actor, page, named)) throw unknown();
    if (!page.perServer) return { page };
    const servers = named ? [named] : this.#serversOf(actor, page);
    if (servers.length === 1) return { page, server: servers[0] };
    const entries = servers.map(
      ({ id, name }): Entry => ({ type: "subpage", id, label: name, page: page.id, server: id }),
    );
    return { page: { ...page, sections: [{ id: "servers", entries }] } };
  }

  /** Links to the children that a page does not link to itself, which nobody could otherwise find. */
  #unlinked(parent: SettingsPage, parts: readonly Part[]): Part {
    const linked = parts
      .flatMap(({ nodes }) => nodes)
      .flatMap(({ entry }) => (entry.type === "subpage" ? entry.page.toLowerCase() : []));
    const nodes = this.deps.pages
      .childrenOf(parent)
      .filter(({ id }) => !linked.includes(id.toLowerCase()))
      .map((child) => ({ id: digestOf(`/${child.id}`), entry: linkTo(child) }));
    return { id: "children", section: { id: "children" }, nodes };
  }

  #index(actor: Actor, language: string): SettingsPage {
    const groups = new Map<string, Entry[]>();
    for (const page of this.pagesFor(actor).filter(({ parent }) => parent === undefined)) {
      const heading = localise(page.group, language);
      groups.set(heading, [...(groups.get(heading) ?? []), linkTo(page)]);
    }
    const sections = [...groups].map(([id, entries]): Section => ({ id, title: id, entries }));
    return { id: "", title: this.deps.messages.render("settings.title", {}, { language }), sections };
  }

  #serversOf(actor: Actor, page: SettingsPage): GameServer[] {
    return this.deps.fleet.all.filter((server) => this.#mayOpen(actor, page, server));
  }

  #mayOpen(actor: Actor, page: SettingsPage, within: GameServer | undefined): boolean {
    const { access, fleet } = this.deps;
    const server = page.perServer && within;
    if (page.perServer && !server) return fleet.all.some((each) => this.#mayOpen(actor, page, each));
    return (
      access.can(actor, guardOf(page), server) &&
      holds(() => server && page.perServer?.({ id: server.id, game: server.config.game })) &&
      holds(() => page.visibleWhen?.({ member: actor, server: server?.id }))
    );
  }
}
