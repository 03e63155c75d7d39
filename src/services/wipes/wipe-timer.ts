import { SECOND } from "../../core/clock.ts";
import { tolerate } from "../../core/refusal.ts";
import type { Signals } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { CALENDAR_SIGNAL, type WipeCalendar } from "./calendar.ts";

/** Keeps the game's own countdown to the wipe in step with the calendar. The game forgets it at each boot. */
export class WipeTimer {
  /** What each game was told, and through which connection. */
  readonly #told = new Map<GameServer, string>();
  /** Those for which Postgres or the game failed. They are tried again at their next heartbeat. */
  readonly #behind = new Set<GameServer>();
  #unsubscribe: (() => void)[] = [];

  constructor(
    private readonly deps: {
      readonly fleet: Fleet;
      readonly signals: Signals;
      readonly wipeCalendar: WipeCalendar;
    },
  ) {}

  start(): void {
    const { fleet, signals, wipeCalendar } = this.deps;
    const rust = fleet.all.filter(({ config }) => config.game === "rust");
    this.#unsubscribe = [
      ...rust.map((server) => server.rcon.events.on("state", () => this.#set(server))),
      ...rust.map((server) =>
        server.rcon.events.on("heartbeat", () => this.#behind.has(server) && this.#set(server)),
      ),
      signals.on(CALENDAR_SIGNAL, async () => {
        for (const server of new Set([...this.#told.keys(), ...(await wipeCalendar.withStoredWipes())]))
          await this.#set(server);
      }),
    ];
  }

  stop(): void {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
  }

  async #set(server: GameServer): Promise<void> {
    if (server.rcon.state !== "online") return;
    this.#behind.add(server);
    const wipe = await this.deps.wipeCalendar.next(server);
    this.#behind.delete(server);
    const seconds = Math.floor((wipe?.at.getTime() ?? 0) / SECOND);
    const telling = `${server.rcon.generation}:${seconds}`;
    // A timer that Garrison never set is the owner's own.
    if (this.#told.get(server) === telling || (!wipe && !this.#told.has(server))) return;
    this.#told.set(server, telling);
    const reply = await server.game.run(`wipetimer.wipeunixtimestampoverride ${seconds}`).catch(tolerate());
    if (!reply) {
      this.#told.set(server, "");
      this.#behind.add(server);
    } else if (!wipe) {
      this.#told.delete(server);
    }
  }
}
