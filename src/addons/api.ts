/** Everything that an add-on is written against. An add-on needs only these types: the rest is handed to it. */
import type { Actor, Identity } from "../core/actor.ts";
import type { Guard } from "../core/permissions.ts";
import type { Message } from "../discord/message.ts";
import type { Args, Options } from "../dispatch/command.ts";
import type { Option, option } from "../dispatch/option.ts";
import type * as schema from "../formats/settings/schema.ts";
import type * as types from "../formats/settings/types.ts";
import type { Player } from "../games/game.ts";
import type { Chatted, Died, Joined, Left, Reported } from "../games/rust/events.ts";
import type { ItemQuery } from "../games/rust/items/query.ts";
import type { Stack } from "../games/rust/items/stack.ts";
import type { EventPack } from "../services/events/pack.ts";
import type { ItemOwner, Stock, TakeHook, Want } from "../services/items/supplier.ts";
import type { Tab } from "../services/panel/tab.ts";
import type { SettingsPage, Values } from "../services/settings/model.ts";
import type { SchemaOptions } from "../services/settings/sources/ritsulib-entries.ts";

export type { Tab, TabButton, TabItem, TabView, TabVisit } from "../services/panel/tab.ts";
export type { Binding, Entry, Section, SettingsPage, Text, Viewer } from "../services/settings/model.ts";
export type {
  Actor,
  EventPack,
  Guard,
  Identity,
  ItemOwner,
  ItemQuery,
  Message,
  Player,
  SchemaOptions,
  Stack,
  Stock,
  TakeHook,
  Values,
  Want,
};

/** The default export of an add-on's module. */
export interface Addon<Config = undefined> {
  /** Lower-case letters, digits and dashes. It names the add-on's TOML file, so it must not change. */
  readonly id: string;
  /** Hard dependencies: without one of these add-ons, this one is left out. */
  readonly requires?: readonly string[];
  /** Soft dependencies: those that are there are registered first. */
  readonly uses?: readonly string[];
  /** Declares `addons/<id>.toml` beside garrison.toml, which is written with its defaults if it is missing. */
  config?(toml: TomlKit): schema.SettingsNode<Config>;
  /**
   * Runs once every add-on has been loaded. If it throws, nothing that it registered takes effect. What it returns
   * is what other add-ons get from `addon(id)`.
   */
  register(garrison: Garrison<Config>): unknown;
}

/** The words in which Garrison's own config is declared. */
export type TomlKit = Pick<typeof schema, "table" | "namedTables" | "tableList" | "optional" | "setting"> &
  Pick<typeof types, "text" | "flag" | "integer" | "decimal" | "choice" | "list" | "matching"> &
  Pick<typeof types, "duration" | "clockTime" | "timeZone" | "discordId">;

type PlainOption =
  "integer" | "number" | "boolean" | "choice" | "duration" | "user" | "channel" | "role" | "attachment";

/** There is none for a server: `perServer` adds one, and checks the caller's permission on it. */
export interface OptionKit extends Pick<typeof option, PlainOption> {
  text(
    description: string,
    settings?: {
      /** The default is 200 characters. */
      readonly max?: number;
      /** The first 25 are offered as the member types. */
      readonly suggest?: (typing: {
        readonly member: Actor;
        readonly typed: string;
      }) => Promise<readonly string[]> | readonly string[];
    },
  ): Option<string>;
}

export interface AddonCommand<Given extends Options = Options> {
  readonly name: string;
  readonly description: string;
  /** The default is `addons.use`. */
  readonly permission?: Guard;
  /** Adds the option `server`, and checks the permission on that server. */
  readonly perServer?: boolean;
  readonly options?: Given;
  /** Text is shown as it is. */
  run(call: {
    readonly member: Actor;
    readonly args: Args<Given>;
    readonly server: string | undefined;
  }): Promise<string | Message> | string | Message;
}

/** By default it is in the `primary` group after Garrison's own, and needs `addons.use`. */
export type AddonTab = Pick<Tab, "id" | "render"> & Partial<Tab>;

/** A source of items that players are owed. Garrison does the matching, and one player's takes never overlap. */
export interface AddonSupplier {
  /** Shown beside its items. */
  readonly name: string;
  /** Lower is taken from first. The locker is at 0. */
  readonly priority?: number;
  /** Everything that it holds for the player now. */
  stock(owner: ItemOwner): Promise<readonly Stock[]> | readonly Stock[];
  /** Gives up stacks from `stock`, each with the amount that is wanted: all of them, or else it throws. */
  take(owner: ItemOwner, stacks: readonly Stock[]): Promise<void> | void;
  /** Undoes a take that failed elsewhere. */
  putBack?(owner: ItemOwner, stacks: readonly Stock[]): Promise<void> | void;
}

/** A player's items, across the locker, kits, perks and every add-on's supplier. */
export interface Items {
  /** In the order in which they would be taken. */
  find(owner: ItemOwner, query?: ItemQuery): Promise<(Stack & { readonly supplier: string })[]>;
  sum(owner: ItemOwner, query?: ItemQuery): Promise<number>;
  /** Spends all that is wanted, or refuses and takes nothing. */
  take(owner: ItemOwner, wants: readonly Want[]): Promise<Stack[]>;
  /** Puts items into the player's locker. */
  deposit(owner: ItemOwner, stacks: readonly Stack[]): Promise<void>;
}

export interface OperationEvent {
  readonly id: number;
  /** Such as `restart`, `update`, `wipe` or `backup`. */
  readonly kind: string;
  readonly initiator: Identity;
  readonly reason: string | undefined;
  readonly status: "running" | "succeeded" | "failed" | "cancelled" | "missed" | "unknown";
  /** When its countdown ends. */
  readonly dueAt: Date;
}

/** Each also has `server`, the server's id. */
export interface Events {
  join: Joined;
  leave: Left;
  chat: Chatted;
  death: Died;
  report: Reported;
  "operation.started": OperationEvent;
  "operation.tick": { readonly id: number; readonly secondsLeft: number };
  "operation.cancelled": OperationEvent;
  /** However it ended: see `status`. */
  "operation.finished": OperationEvent;
  /** It can come a second time if Garrison died as the wipe ended. */
  wiped: { readonly mapKept: boolean };
}

export interface PageHandle {
  /** The page's values by the ids of their entries. Name the member or the server if the page depends on one. */
  values(of?: { readonly member?: string; readonly server?: string | undefined }): Promise<Values>;
}

/** What can be added while `register` runs, and not later. */
export interface Registry {
  tab(tab: AddonTab): void;
  command<Given extends Options>(command: AddonCommand<Given>): void;
  settingsPage(page: SettingsPage): PageHandle;
  /** The pages of a RitsuLib settings schema. */
  settingsSchema(schema: unknown, options?: SchemaOptions): PageHandle[];
  on<Name extends keyof Events>(
    name: Name,
    listener: (event: Events[Name] & { server: string }) => unknown,
  ): void;
  /** Runs on the node that leads, from Garrison's start until `signal` aborts. Timers belong in here. */
  background(task: (signal: AbortSignal) => unknown): void;
  itemSupplier(supplier: AddonSupplier): void;
  /** Sees every take before it happens. It may return other wants, or stop it with `refuse`. */
  takeHook(hook: TakeHook): void;
  /** Events for `/event`, in the form of a pack's files. */
  eventPack(pack: EventPack): void;
}

/** A "no" from Garrison is an error whose message can be shown to whoever asked. */
export interface Powers {
  /** The ids of the servers. */
  readonly servers: readonly string[];
  readonly items: Items;
  players(server: string): Promise<Player[]>;
  /** Shown in game chat as it is. */
  say(server: string, text: string): Promise<void>;
  /** `in` is a delay or a clock time, as in `/restart now`. Returns the operation's id. */
  startRestart(server: string, request?: { readonly in?: string; readonly reason?: string }): Promise<number>;
  cancelRestart(server: string): Promise<void>;
}

export interface Garrison<Config = undefined> extends Registry, Powers {
  readonly config: Config;
  /** The kinds of option that a command can have. */
  readonly option: OptionKit;
  /** What another add-on's `register` returned. Undefined if it is absent, has failed, or is no dependency. */
  addon(id: string): unknown;
  /** Ends a command or a button with a message for the caller. */
  refuse(message: string): never;
  log(message: string): void;
}
