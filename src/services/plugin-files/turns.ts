import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";

/** Lets one change to a server's plugins finish before the next begins, and none run during an operation. */
export class Turns {
  readonly #last = new Map<GameServer, Promise<unknown>>();

  constructor(private readonly deps: { readonly operations: Operations }) {}

  take<Result>(server: GameServer, act: () => Promise<Result>): Promise<Result> {
    return this.takeToRead(server, async () => {
      await this.deps.operations.requireIdle(server);
      return act();
    });
  }

  /** For a look that must not see a change half made. An operation does not stop it. */
  takeToRead<Result>(server: GameServer, act: () => Promise<Result>): Promise<Result> {
    const turn = (this.#last.get(server) ?? Promise.resolve()).then(act);
    const over = (): void => undefined;
    this.#last.set(server, turn.then(over, over));
    return turn;
  }
}
