import { type Clock, DAY, later, msUntil, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { Turns } from "../plugin-files/turns.ts";

interface AfterLoadsDeps {
  readonly fleet: Fleet;
  readonly operations: Operations;
  readonly turns: Turns;
  readonly clock: Clock;
  readonly log: Logger;
}

/** A boot loads plugins by the dozen, and a host may limit its requests. */
const GATHERING = SECOND;
const RETRY = 5 * SECOND;

/** Looks at a server whenever its plugins may have changed: it has connected, loaded one, or ended an operation. */
export class AfterLoads extends Loop {
  readonly #due = new Map<GameServer, Date>();

  constructor(
    private readonly parts: AfterLoadsDeps,
    /** Runs in the server's turn. */
    private readonly look: (server: GameServer) => Promise<void>,
  ) {
    super("Looking at plugins that have loaded", parts, () => this.#lookAtAll());
    for (const server of parts.fleet.all) {
      const { config, host, rcon } = server;
      if (config.game !== "rust" || config.framework === "vanilla" || !host) continue;
      const mark = (): void => {
        if (!this.#due.has(server)) this.#due.set(server, later(parts.clock.now(), GATHERING));
        this.wake();
      };
      rcon.events.on("state", (state) => state === "online" && mark());
      rcon.events.on(
        "line",
        ({ type, text }) => type !== "Chat" && text.includes("Loaded plugin ") && mark(),
      );
      parts.operations.events.on("finished", (operation) => operation.server === server.id && mark());
    }
  }

  async #lookAtAll(): Promise<number> {
    const { turns, clock, log } = this.parts;
    for (const [server, at] of [...this.#due]) {
      if (msUntil(clock, at) > 0) continue;
      this.#due.delete(server);
      if (server.rcon.state !== "online") continue;
      await turns
        .take(server, () => this.look(server))
        .catch((error: unknown) => {
          if (!isRefusal(error)) throw error;
          if (error.code === "busy") this.#due.set(server, later(clock.now(), RETRY));
          else log.warn(`The plugins of ${server.name} could not be looked at. ${error.message}`);
        });
    }
    return Math.min(DAY, ...Array.from(this.#due.values(), (at) => msUntil(clock, at)));
  }
}
