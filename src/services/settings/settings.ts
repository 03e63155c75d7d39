import type { Actor } from "../../core/actor.ts";
import type { Guard } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import { phrase } from "../../messages/words.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import { changeFor, type Intent } from "./intents.ts";
import type { ButtonEntry } from "./model.ts";
import { type Address, gone, guardOf, type Navigator, type Screen } from "./navigator.ts";
import { type Change, type Store, toJson } from "./store.ts";
import { fingerprintOf, type Node } from "./tree.ts";

/** What somebody wants done to one entry. It is JSON, so a preview can keep it. */
export interface Order {
  readonly address: Address;
  readonly node: string;
  readonly intent: Intent;
  /** The entry's fingerprint when it was shown. */
  readonly seen?: string | undefined;
}

export interface SettingsPlan extends Order {
  readonly shown: unknown;
}

export type Result =
  | { readonly done: true; readonly note: string | undefined }
  | {
      readonly done: false;
      readonly plan: SettingsPlan;
      readonly screen: Screen;
      readonly node: Node;
      readonly diff?: string;
    };

interface Found {
  readonly screen: Screen;
  readonly node: Node;
}

/** The entries that can be acted on at a screen: those that it shows, and the list that it is. */
export function nodeIn({ parts, opened }: Screen, id: string): Node | undefined {
  return id === OPENED ? opened.at(-1) : parts.flatMap(({ nodes }) => nodes).find((node) => node.id === id);
}

export const OPENED = ".";

/** Changes settings. A change to a file, a removal and a dangerous button are previewed first. */
export class Settings {
  constructor(
    private readonly deps: { readonly navigator: Navigator; readonly access: Access; readonly audit: Audit },
  ) {}

  async act(actor: Actor, order: Order): Promise<Result> {
    const { screen, node } = await this.#find(actor, order);
    const asking = { done: false, screen, node, plan: { ...order, shown: null } } as const;
    if (node.entry.type === "button" && node.entry.tone === "danger") return asking;
    if (node.entry.type !== "button") {
      const { store, change } = await this.#change(screen, node, order.intent);
      const proposal = await store.propose?.(change);
      if (proposal) return { ...asking, diff: proposal.diff, plan: { ...order, shown: proposal.shown } };
      const clears = order.intent.kind === "reset" && typeof node.value === "object";
      if (clears || order.intent.kind === "remove") return asking;
    }
    return { done: true, note: await this.#carryOut({ screen, node }, asking.plan) };
  }

  async confirm(actor: Actor, plan: SettingsPlan): Promise<string | undefined> {
    return this.#carryOut(await this.#find(actor, plan), plan);
  }

  async #find(actor: Actor, { address, node: id, seen }: Order): Promise<Found> {
    const screen = await this.deps.navigator.open(actor, address);
    const node = nodeIn(screen, id);
    if (!node) throw gone();
    if (seen === fingerprintOf(node)) return { screen, node };
    throw new Refusal("conflict", phrase("settingsListChanged"));
  }

  async #carryOut({ screen, node }: Found, { intent, shown }: SettingsPlan): Promise<string | undefined> {
    if (node.entry.type === "button") return this.#press(screen, node.entry);
    const { store, change } = await this.#change(screen, node, intent);
    const { edit, key, inner, entry } = change;
    const value =
      "value" in edit && !node.secret && !entry.secret && !store.propose ? toJson(edit.value) : "";
    const detail = `${screen.page.id}: ${edit.kind} ${[...key, ...inner].join(".")} ${value}`.trim();
    const note = await this.#audited(screen, store.guards.change, detail, () => store.write(change, shown));
    await screen.page.onChange?.(screen.viewer);
    return note;
  }

  async #press(screen: Screen, button: ButtonEntry): Promise<string | undefined> {
    const detail = `${screen.page.id}: press ${button.id}`;
    return this.#audited(screen, button.permission ?? guardOf(screen.page), detail, async () =>
      button.press(screen.viewer),
    );
  }

  async #change(screen: Screen, node: Node, intent: Intent): Promise<{ store: Store; change: Change }> {
    const { access } = this.deps;
    const store = node.bound?.store;
    if (!store) throw gone();
    const [actor, guard] = [screen.viewer.member, store.guards.change];
    await access.require(actor, guard, screen.server, `settings page ${screen.page.id}`);
    if (guard !== "public" && !screen.server && !access.canEverywhere(actor, guard))
      throw new Refusal(
        "forbidden",
        `This setting holds on every server, so it needs ${guard} on all of them.`,
      );
    return { store, change: changeFor(node, intent, screen.language) };
  }

  /** What members do with their own settings is not staff's business. */
  #audited<Done>(
    { viewer, server }: Screen,
    guard: Guard,
    detail: string,
    act: () => Promise<Done>,
  ): Promise<Done> {
    if (guard === "public") return act();
    return this.deps.audit.around({ actor: viewer.member, action: guard, server: server?.id, detail }, act);
  }
}
