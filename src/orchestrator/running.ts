import { type Clock, SECOND } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Signals } from "../db/signals.ts";
import type { GameServer } from "../fleet/game-server.ts";
import type { Operation } from "./operation.ts";
import { OPERATIONS_SIGNAL, type Operations } from "./operations.ts";

export type Underway = Operation & { readonly title: string };

/** The running operations, held in memory for display. Decisions read the database instead. */
export class RunningOperations {
  #byServer = new Map<string, Underway>();
  readonly #loop: Loop;

  constructor(deps: {
    readonly operations: Operations;
    readonly signals: Signals;
    readonly clock: Clock;
    readonly log: Logger;
  }) {
    const { operations, signals } = deps;
    this.#loop = new Loop("Listing operations", deps, async () => {
      const running = await operations.running();
      this.#byServer = new Map(
        running.map((each) => [each.server, { ...each, title: operations.titleOf(each.kind) }]),
      );
      return 15 * SECOND;
    });
    signals.on(OPERATIONS_SIGNAL, () => this.#loop.wake());
  }

  on(server: GameServer): Underway | undefined {
    return this.#byServer.get(server.id);
  }

  start(): void {
    this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }
}
