import { dirname } from "node:path";
import { catalogueWith } from "../../commands/index.ts";
import { Emitter } from "../core/emitter.ts";
import { messageOf } from "../core/errors.ts";
import { Refusal } from "../core/refusal.ts";
import type { Command } from "../dispatch/command.ts";
import type { Catalogue } from "../dispatch/dispatcher.ts";
import { truncate } from "../formats/text.ts";
import type { Foundation } from "../foundation.ts";
import type { Alert } from "../outbox/staff-log.ts";
import type { Services } from "../services/index.ts";
import { readSchemaFile } from "../services/settings/sources/schema-files.ts";
import { type AddonEvents, relayEvents } from "./events.ts";
import { optionKitOf } from "./kits.ts";
import { type Loaded, loadModule } from "./modules.ts";
import { inOrder } from "./order.ts";
import { powersOf } from "./powers.ts";
import { Registration } from "./registration.ts";
import { inTime, Shield } from "./shield.ts";

/** Brings in what the owner added to Garrison. A part that fails is reported and left out. */
class Loader {
  readonly commands: Command[] = [];
  readonly faults: Alert[] = [];
  readonly #exports = new Map<string, unknown>();
  readonly #events: Emitter<AddonEvents>;

  constructor(
    private readonly foundation: Foundation,
    private readonly services: Services,
  ) {
    this.#events = new Emitter(foundation.log);
  }

  async load(): Promise<void> {
    const { config, environment, secrets, operations, clock } = this.foundation;
    const place = { base: dirname(environment.configPath), variables: environment.variables, secrets };
    for (const named of config.settings.schemas) {
      await this.#attempt(`The settings schema ${named.file}`, async () => {
        const { pages, skipped } = await readSchemaFile(named, place.base);
        this.services.settingsPages.add(pages, "schema");
        if (skipped.length > 0)
          this.faults.push({
            title: `Parts of the settings schema ${named.file} are left out`,
            text: skipped.join("\n"),
          });
      });
    }
    const loaded: Loaded[] = [];
    for (const specifier of config.addons) {
      await this.#attempt(`The add-on ${specifier}`, async () => {
        const next = await inTime(clock, loadModule(specifier, place));
        if (loaded.some(({ addon }) => addon.id === next.addon.id))
          throw new Error(`another has the id ${next.addon.id}`);
        loaded.push(next);
      });
    }
    for (const each of inOrder(loaded))
      await this.#attempt(`The add-on ${each.addon.id}`, () => this.#register(each));
    if (this.#exports.size > 0)
      relayEvents((name, event) => this.#events.emit(name, event), operations, this.services);
  }

  async #register({ addon, config }: Loaded): Promise<void> {
    const { foundation, services } = this;
    const { id, requires = [], uses = [] } = addon;
    const missing = requires.find((other) => !this.#exports.has(other));
    if (missing !== undefined)
      throw new Error(`it requires ${missing}, which is absent, has failed or requires it in turn`);
    const shield = new Shield(id, foundation);
    const registration = new Registration(shield, {
      ...foundation,
      services,
      events: this.#events,
    });
    try {
      const registering = addon.register({
        ...registration.registry,
        ...powersOf(id, { ...foundation, ...services }),
        ...{ config, option: optionKitOf(shield) },
        addon: (other) => ([...requires, ...uses].includes(other) ? this.#exports.get(other) : undefined),
        refuse(message) {
          throw new Refusal("invalid_input", message);
        },
        log: (message) => foundation.log.info({ addon: id }, message),
      });
      const exported = await inTime(foundation.clock, registering);
      registration.commit([...catalogueWith().commands, ...this.commands]);
      this.commands.push(...registration.commands);
      for (const duty of registration.duties) foundation.duties.add(duty);
      this.#exports.set(id, exported);
    } finally {
      registration.close();
    }
  }

  async #attempt(what: string, work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => {
      this.foundation.log.error({ err: error }, `${what} is left out`);
      const cause = truncate(messageOf(error), 1500).replace(/\.$/, "");
      this.faults.push({
        title: `${what} is left out`,
        text: `The cause: ${cause}. Everything else runs as usual.`,
      });
    });
  }
}

/** Loads the add-ons and settings schemas that the config names, and returns the commands that they bring. */
export async function loadAddons(foundation: Foundation, services: Services): Promise<Catalogue> {
  const { duties, staffLog, db } = foundation;
  const loader = new Loader(foundation, services);
  await loader.load();
  duties.add({
    async start() {
      for (const fault of loader.faults.splice(0)) await staffLog.alert(db, fault);
    },
    stop: () => undefined,
  });
  return { commands: loader.commands, actions: [] };
}
