import { type Clock, DAY, SECOND } from "../../core/clock.ts";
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

const RETRY = 5 * SECOND;

/** Looks at a server whenever its plugins may have changed: it has connected, loaded one, or ended an operation. */
export class AfterLoads extends Loop {
  readonly #due = new Set<GameServer>();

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
        this.#due.add(server);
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
    const { turns, log } = this.parts;
    for (const server of [...this.#due]) {
      this.#due.delete(server);
      if (server.rcon.state !== "online") continue;
      await turns
        .take(server, () => this.look(server))
        .catch((error: unknown) => {
          if (!isRefusal(error)) throw error;
          if (error.code === "busy") this.#due.add(server);
          else log.warn(`The plugins of ${server.name} could not be looked at. ${error.message}`);
        });
    }
    return this.#due.size > 0 ? RETRY : DAY;
  }
}
