import type { Actor } from "../../core/actor.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { phrase } from "../../messages/words.ts";
import type { Access } from "../access/access.ts";
import type { Callers } from "../world/callers.ts";
import { TAB_GROUPS, type Tab, type TabView } from "./tab.ts";

/** Where somebody is in the panel. It is JSON, and grants nothing. */
export interface Position {
  readonly tab?: string | undefined;
  readonly server?: string | undefined;
  readonly selected?: string | undefined;
  readonly page?: number | undefined;
}

export interface Rendering {
  readonly position: Position;
  readonly tabs: readonly Tab[];
  readonly tab: Tab;
  readonly server: GameServer | undefined;
  /** How many servers the tab could show. While there is none in `server`, they are the view's items. */
  readonly serverCount: number;
  readonly view: TabView;
}

/** The registry of `/panel`'s tabs, and who sees what of them. */
export class Panel {
  readonly #tabs: Tab[] = [];

  constructor(private readonly deps: { readonly access: Access; readonly callers: Callers }) {}

  add(tabs: readonly Tab[]): void {
    const rank = ({ group }: Tab): number => TAB_GROUPS.indexOf(group);
    this.#tabs.push(...tabs);
    this.#tabs.sort((a, b) => rank(a) - rank(b) || a.order - b.order);
  }

  tabsFor(actor: Actor): Tab[] {
    return this.#tabs.filter(({ permission }) => this.deps.access.can(actor, permission));
  }

  /** Tells the tab that is left and the one that is entered. Returns what either had to complain of. */
  async switch(actor: Actor, from: string | undefined, to: string | undefined): Promise<string[]> {
    const find = (id: string | undefined): Tab | undefined =>
      this.tabsFor(actor).find((tab) => tab.id === id);
    const hooks =
      from === to ? [] : [() => find(from)?.deactivate?.(actor), () => find(to)?.activate?.(actor)];
    const complaints: string[] = [];
    for (const hook of hooks) await this.#refused(actor, hook, (message) => complaints.push(message));
    return complaints;
  }

  /** A tab that refuses shows why in place of its content, so that the other tabs stay within reach. */
  async render(actor: Actor, position: Position): Promise<Rendering> {
    const { access } = this.deps;
    const tab = this.#tabs.find(({ id }) => id === position.tab);
    if (!tab) throw new Refusal("not_found", phrase("panelTabUnknown"));
    await access.require(actor, tab.permission, undefined, `tab ${tab.id}`);
    const servers = tab.perServer ? access.serversFor(actor, tab.permission) : [];
    const server = servers.length === 1 ? servers[0] : servers.find(({ id }) => id === position.server);
    const visit = {
      member: actor,
      server: server?.id,
      selected: position.selected,
      page: position.page ?? 1,
    };
    const view: TabView =
      tab.perServer && !server
        ? { items: servers.map(({ id, name }) => ({ id, label: name })) }
        : await this.#refused<TabView>(
            actor,
            () => tab.render(visit),
            (text) => ({ text }),
          );
    const buttons = view.buttons?.filter(({ permission = "public" }) =>
      access.can(actor, permission, server),
    );
    return {
      position,
      tabs: this.tabsFor(actor),
      tab,
      server,
      serverCount: servers.length,
      view: { ...view, buttons },
    };
  }

  async #refused<Result>(
    actor: Actor,
    work: () => Promise<Result> | Result,
    instead: (message: string) => Result,
  ): Promise<Result> {
    const { access, callers } = this.deps;
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const words = await callers.wordsFor(actor);
      return instead(error.wordedBy(words, access.isStaff(actor) ? "staff" : "member"));
    }
  }
}
