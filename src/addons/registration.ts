import { SYSTEM } from "../core/actor.ts";
import type { Emitter } from "../core/emitter.ts";
import { reportUnexpected } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import type { Command } from "../dispatch/command.ts";
import { suggest } from "../formats/text.ts";
import type { Audit } from "../services/audit/audit.ts";
import type { Services } from "../services/index.ts";
import type { Tab } from "../services/panel/tab.ts";
import type { SettingsPage } from "../services/settings/model.ts";
import { repeatedId } from "../services/settings/pages.ts";
import { pagesOfSchema } from "../services/settings/sources/ritsulib.ts";
import type { AddonCommand, PageHandle, Registry } from "./api.ts";
import { checkedGuard, commandOf } from "./commands.ts";
import { type AddonEvents, EVENT_NAMES } from "./events.ts";

export interface RegistrationDeps {
  readonly services: Services;
  readonly events: Emitter<AddonEvents>;
  readonly audit: Audit;
  readonly log: Logger;
}

const MOST_COMMANDS = 100;

/** What one add-on asks for. None of it takes effect before `commit`, so an add-on that fails leaves no trace. */
export class Registration {
  readonly commands: Command[] = [];
  readonly #tabs: Tab[] = [];
  readonly #pages: SettingsPage[] = [];
  readonly #steps: (() => unknown)[] = [];
  #open = true;

  constructor(
    private readonly id: string,
    private readonly deps: RegistrationDeps,
  ) {}

  get registry(): Registry {
    const { events, audit } = this.deps;
    return {
      tab: (tab) =>
        this.#add(
          this.#tabs,
          this.#tabOf({ order: 1000, group: "primary", permission: "addons.use", ...tab }),
        ),
      command: (spec) =>
        this.#add(
          this.commands,
          commandOf(spec as AddonCommand<never>, audit, (work) => this.#shield(work)),
        ),
      settingsPage: (page) => this.#addPage(page),
      settingsSchema: (schema, options) =>
        pagesOfSchema(schema, options).pages.map((page) => this.#addPage(page)),
      on: (name, listener) => {
        if (!EVENT_NAMES.includes(name))
          throw new Error(`there is no event "${name}". ${suggest(name, EVENT_NAMES)}`);
        const heard = (event: AddonEvents[typeof name]): Promise<unknown> =>
          this.#shield(() => listener(structuredClone(event))).catch((refusal: Refusal) =>
            this.deps.log.warn(`The add-on ${this.id} did not handle ${name}: ${refusal.message}`),
          );
        this.#add(this.#steps, () => events.on(name, heard));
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
    settingsPages.check(this.#pages);
    for (const step of this.#steps) step();
    settingsPages.add(this.#pages);
    panel.add(this.#tabs);
  }

  #add<Part>(parts: Part[], part: Part): void {
    if (!this.#open)
      throw new Error(`The add-on ${this.id} can register only while its register function runs`);
    parts.push(part);
  }

  #addPage(page: SettingsPage): PageHandle {
    if (!/^[^/@\s]{1,100}$/.test(page.id ?? "")) throw new Error(`"${page.id}" cannot be the id of a page`);
    this.#add(this.#pages, { ...page, permission: checkedGuard(page.permission ?? "settings.edit") });
    return {
      values: ({ member = SYSTEM.id, server } = {}) =>
        this.deps.services.settingsNavigator.valuesOf(page, { member: { ...SYSTEM, id: member }, server }),
    };
  }

  #tabOf(tab: Tab): Tab {
    if (!/^[a-z][a-z0-9-]{0,39}$/.test(tab.id ?? "") || typeof tab.render !== "function")
      throw new Error("a tab needs a render function, and an id of lower-case letters, digits and dashes");
    const permission = checkedGuard(tab.permission);
    return {
      ...{ ...tab, permission, id: `${this.id}.${tab.id}` },
      activate: (member) => this.#shield(() => tab.activate?.(member)),
      deactivate: (member) => this.#shield(() => tab.deactivate?.(member)),
      render: (visit) =>
        this.#shield(async () => {
          const view = await tab.render(visit);
          const buttons = view.buttons?.map((button) => {
            if (!("press" in button)) return button;
            const entry = {
              actor: visit.member,
              action: button.permission ?? permission,
              server: visit.server,
            };
            const press: typeof button.press = (answers) =>
              this.deps.audit.around({ ...entry, detail: `${this.id}: ${button.label}` }, () =>
                this.#shield(() => button.press(answers)),
              );
            return { ...button, press };
          });
          return { ...view, buttons };
        }),
    };
  }

  /** Whatever an add-on throws becomes a refusal that names it. */
  async #shield<Result>(work: () => Result): Promise<Awaited<Result>> {
    try {
      return await work();
    } catch (error) {
      if (isRefusal(error)) throw error;
      const words = reportUnexpected(this.deps.log, error, `The add-on ${this.id}`);
      throw new Refusal("unavailable", `The add-on ${this.id} failed. ${words}`);
    }
  }
}
