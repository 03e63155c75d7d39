import { SYSTEM } from "../core/actor.ts";
import type { Emitter } from "../core/emitter.ts";
import type { Duty } from "../core/lifecycle.ts";
import type { Logger } from "../core/logger.ts";
import type { Command } from "../dispatch/command.ts";
import { suggest } from "../formats/text.ts";
import type { Audit } from "../services/audit/audit.ts";
import { compilePacks } from "../services/events/pack.ts";
import type { Services } from "../services/index.ts";
import type { Tab } from "../services/panel/tab.ts";
import type { SettingsPage } from "../services/settings/model.ts";
import { repeatedId } from "../services/settings/pages.ts";
import { pagesOfSchema } from "../services/settings/sources/ritsulib.ts";
import type { AddonCommand, PageHandle, Registry } from "./api.ts";
import { commandOf } from "./commands.ts";
import { type AddonEvents, EVENT_NAMES } from "./events.ts";
import { supplierOf, takeHookOf } from "./items.ts";
import { settingsPageOf } from "./pages.ts";
import type { Shield } from "./shield.ts";
import { tabOf } from "./tabs.ts";

export interface RegistrationDeps {
  readonly services: Services;
  readonly events: Emitter<AddonEvents>;
  readonly audit: Audit;
  readonly log: Logger;
}

/** Puts one part in place, and returns what takes it out again. */
type Step = () => () => void;

const MOST_COMMANDS = 100;

/** What one add-on asks for. None of it takes effect before `commit`, so an add-on that fails leaves no trace. */
export class Registration {
  readonly commands: Command[] = [];
  readonly duties: Duty[] = [];
  readonly #tabs: Tab[] = [];
  readonly #pages: SettingsPage[] = [];
  readonly #steps: Step[] = [];
  #open = true;

  constructor(
    private readonly shield: Shield,
    private readonly deps: RegistrationDeps,
  ) {}

  get registry(): Registry {
    const { shield } = this;
    const { events, audit, services, log } = this.deps;
    return {
      tab: (tab) => this.#add(this.#tabs, tabOf(tab, shield, audit)),
      command: (spec) => this.#add(this.commands, commandOf(spec as AddonCommand<never>, shield, audit)),
      settingsPage: (page) => this.#addPage(page),
      settingsSchema: (schema, options) => {
        const { pages, skipped } = pagesOfSchema(schema, options);
        for (const remark of skipped) log.warn({ addon: shield.id }, remark);
        return pages.map((page) => this.#addPage(page));
      },
      on: (name, listener) => {
        if (!EVENT_NAMES.includes(name))
          throw new Error(`there is no event "${name}". ${suggest(name, EVENT_NAMES)}`);
        this.#add(this.#steps, () =>
          events.on(name, (event) => shield.quietly(name, () => listener(structuredClone(event)))),
        );
      },
      background: (task) => this.#add(this.duties, this.#dutyOf(task)),
      itemSupplier: (supplier) =>
        this.#add(this.#steps, () => services.items.addSupplier(supplierOf(supplier, shield))),
      takeHook: (hook) => this.#add(this.#steps, () => services.items.addTakeHook(takeHookOf(hook, shield))),
      eventPack: (pack) => {
        // A pack of the wrong shape throws here, and not later among everybody's events.
        compilePacks([pack], { servers: [], items: new Set() });
        this.#add(this.#steps, () => services.eventLibrary.addPack(pack));
      },
    };
  }

  close(): void {
    this.#open = false;
  }

  /** `taken` holds the commands that there are so far. */
  commit(taken: readonly Command[]): void {
    const { panel, settingsPages } = this.deps.services;
    const names = [...taken, ...this.commands].map(({ name }) => ({ id: name }));
    if (repeatedId(names)) throw new Error(`there is a command /${repeatedId(names)} already`);
    if (names.length > MOST_COMMANDS) throw new Error(`Discord takes no more than ${MOST_COMMANDS} commands`);
    if (repeatedId(this.#tabs)) throw new Error(`it has two tabs "${repeatedId(this.#tabs)}"`);
    const undos: (() => void)[] = [];
    try {
      for (const step of this.#steps) undos.push(step());
      settingsPages.add(this.#pages);
    } catch (error) {
      for (const undo of undos) undo();
      throw error;
    }
    panel.add(this.#tabs);
  }

  #add<Part>(parts: Part[], part: Part): void {
    if (!this.#open)
      throw new Error(`The add-on ${this.shield.id} can register only while its register function runs`);
    parts.push(part);
  }

  #addPage(declared: SettingsPage): PageHandle {
    const page = settingsPageOf(declared, this.shield);
    this.#add(this.#pages, page);
    return {
      values: ({ member = SYSTEM.id, server } = {}) =>
        this.deps.services.settingsNavigator.valuesOf(page, { member: { ...SYSTEM, id: member }, server }),
    };
  }

  /** Garrison does not wait for a task to end, since one that ignores its signal never would. */
  #dutyOf(task: (signal: AbortSignal) => unknown): Duty {
    let running: AbortController | undefined;
    const run = async (signal: AbortSignal): Promise<void> => {
      try {
        await task(signal);
      } catch (error) {
        if (!signal.aborted) throw error;
      }
    };
    return {
      start: () => {
        running = new AbortController();
        const { signal } = running;
        void this.shield.quietly("its background task", () => run(signal));
      },
      stop: () => running?.abort(),
    };
  }
}
