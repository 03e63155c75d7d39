import type { RestartConfig } from "../../../config/restart.ts";
import { type Clock, MINUTE, SECOND } from "../../../core/clock.ts";
import type { Duty } from "../../../core/lifecycle.ts";
import type { Logger } from "../../../core/logger.ts";
import { Loop } from "../../../core/loop.ts";
import type { Signals } from "../../../db/signals.ts";
import type { Fleet } from "../../../fleet/fleet.ts";
import type { GameServer } from "../../../fleet/game-server.ts";
import type { SettingsPage, ValueEntry } from "../model.ts";
import { GLOBAL, SETTINGS_SIGNAL, type StoredValues } from "../stored-values.ts";
import { prefixOf } from "../stores.ts";
import { languageChoices } from "./member-page.ts";

/** A key of a server's config that is read anew each time that it is used, and so can change while Garrison runs. */
interface Dial {
  readonly section: string;
  readonly entry: ValueEntry;
  /** Its present value, as the entry holds it. */
  get(server: GameServer): unknown;
  set(server: GameServer, value: unknown): void;
}

/** The server gets a copy, so that the config as it was loaded can still be compared with the file. */
function setRestart(server: GameServer, keys: Partial<RestartConfig>): void {
  Object.assign(server, { config: { ...server.config, restart: { ...server.config.restart, ...keys } } });
}

function restartFlag(id: "chatNotices" | "skipWhenEmpty", label: string): Dial {
  return {
    section: "Restarts",
    entry: { type: "toggle", id, label },
    get: ({ config }) => config.restart[id],
    set: (server, value) => setRestart(server, { [id]: value }),
  };
}

function timeout(id: "stopTimeout" | "startTimeout", label: string): Dial {
  return {
    section: "Restarts",
    entry: { type: "int-slider", id, label, min: 1, max: 180 },
    get: ({ config }) => config.restart[id] / MINUTE,
    set: (server, minutes) => setRestart(server, { [id]: Number(minutes) * MINUTE }),
  };
}

const reminders: Dial = {
  section: "Restarts",
  entry: {
    type: "list",
    id: "countdownPoints",
    label: "Reminders",
    description:
      "The seconds left at which players are reminded. With none, reminders come faster towards the end.",
    item: { type: "int-slider", id: "seconds", label: "Seconds left", min: 1, max: 86_400, default: 60 },
  },
  get: ({ config }) => config.restart.countdownPoints?.map((ms) => ms / SECOND),
  set(server, seconds) {
    const points = Array.isArray(seconds) ? seconds.map((each) => each * SECOND) : undefined;
    setRestart(server, { countdownPoints: points?.length ? points : undefined });
  },
};

const announcements: Dial = {
  section: "Community",
  entry: {
    type: "string",
    id: "announcements",
    label: "Announcements channel",
    description: "The id of the channel that gets this server's notices.",
    check: (id) => (/^(\d{17,20})?$/.test(id) ? undefined : "must be a channel's id of 17 to 20 digits"),
  },
  get: ({ channels }) => channels.announcements,
  set: ({ channels }, id) => Object.assign(channels, { announcements: id || undefined }),
};

function dialsFor(languages: readonly string[]): Dial[] {
  const language: Dial = {
    section: "Community",
    entry: {
      type: "choice",
      id: "language",
      label: "Language of game chat",
      options: languageChoices(languages),
    },
    get: (server) => server.language,
    set: (server, code) => Object.assign(server, { language: code }),
  };
  return [
    ...[language, announcements],
    restartFlag("chatNotices", "Show the countdown in game chat"),
    restartFlag("skipWhenEmpty", "Skip the countdown when nobody is playing"),
    reminders,
    timeout("stopTimeout", "Minutes that the game may take to exit"),
    timeout("startTimeout", "Minutes that the game may take to start"),
  ];
}

interface EverydayDeps {
  readonly values: StoredValues;
  readonly fleet: Fleet;
  readonly signals: Signals;
  readonly languages: readonly string[];
  readonly clock: Clock;
  readonly log: Logger;
}

/** Garrison's own everyday settings. What staff choose is laid over garrison.toml, which is never written. */
export class Everyday implements Duty {
  readonly page: SettingsPage;
  readonly #dials: readonly Dial[];
  /** What garrison.toml says, for the dials that have been turned. */
  readonly #configured = new Map<string, unknown>();
  readonly #loop: Loop;

  constructor(private readonly deps: EverydayDeps) {
    this.#dials = dialsFor(deps.languages);
    this.#loop = new Loop("Applying settings", deps, () => this.#apply().then(() => 5 * MINUTE));
    deps.signals.on(SETTINGS_SIGNAL, () => this.#loop.wake());
    this.page = {
      id: "garrison",
      title: "Garrison",
      description: "These take effect at once and come before garrison.toml. Reset goes back to the file.",
      group: "Servers",
      groupOrder: 20,
      order: 0,
      perServer: () => true,
      onChange: () => this.#apply(),
      sections: async ({ server = "" }) =>
        [...new Set(this.#dials.map(({ section }) => section))].map((id) => ({
          id,
          title: id,
          entries: this.#dials
            .filter(({ section }) => section === id)
            .map((dial) => this.#entryFor(dial, deps.fleet.get(server))),
        })),
    };
  }

  /** The first pass is awaited, so that no operation resumes with the file's values. */
  async start(): Promise<void> {
    await this.#apply();
    this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }

  #entryFor(dial: Dial, server: GameServer): ValueEntry {
    const key = prefixOf(this.page, server.id) + dial.entry.id;
    const configured = this.#configured.has(key) ? this.#configured.get(key) : dial.get(server);
    return { ...dial.entry, default: configured } as ValueEntry;
  }

  async #apply(): Promise<void> {
    const chosen = await this.deps.values.of(GLOBAL);
    for (const server of this.deps.fleet.all) {
      for (const dial of this.#dials) {
        const key = prefixOf(this.page, server.id) + dial.entry.id;
        if (chosen.has(key) && !this.#configured.has(key)) this.#configured.set(key, dial.get(server));
        if (this.#configured.has(key)) dial.set(server, chosen.get(key) ?? this.#configured.get(key));
      }
    }
  }
}
