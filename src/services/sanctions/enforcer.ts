import { SECOND } from "../../core/clock.ts";
import { reportUnexpected } from "../../core/errors.ts";
import { tolerate } from "../../core/refusal.ts";
import { type Signals, signal } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { SanctionKind } from "../cases/case.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Outcome } from "./ledger.ts";
import { ServerSanctions, type ServerSanctionsDeps } from "./server-sanctions.ts";

export interface ServerOutcome extends Outcome {
  readonly server: GameServer;
}

interface EnforcerDeps extends ServerSanctionsDeps {
  readonly fleet: Fleet;
  readonly signals: Signals;
  readonly gameEvents: GameEvents;
}

/** Tells the leading node that cases have changed in a way that it has not been told of one by one. */
export const SANCTIONS_SIGNAL = "sanctions";
/** A reply waits no longer for a slow server. The work goes on. */
const PATIENCE = 8 * SECOND;

/** Brings every server to the bans and mutes in the database: at once, on its return, and as they run out. */
export class Enforcer {
  readonly #servers = new Map<GameServer, ServerSanctions>();
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: EnforcerDeps) {}

  start(): void {
    const { fleet, signals, gameEvents } = this.deps;
    for (const server of fleet.all.filter(({ game }) => game.canBan))
      this.#servers.set(server, new ServerSanctions(server, this.deps));
    this.#unsubscribe = [
      signals.on(SANCTIONS_SIGNAL, () =>
        Promise.all([...this.#servers.values()].map((each) => each.compare())),
      ),
      gameEvents.on("join", ({ server, player }) =>
        this.#servers.get(server)?.joined(player.id).catch(tolerate("offline", "unknown_outcome")),
      ),
      ...[...this.#servers].flatMap(([{ rcon }, sanctions]) => [
        rcon.events.on("heartbeat", () => sanctions.check()),
        rcon.events.on("state", (state) => state === "online" && sanctions.compare({ reconnected: true })),
      ]),
    ];
  }

  async stop(): Promise<void> {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
    const busy = [...this.#servers.values()].map((sanctions) => sanctions.idle());
    this.#servers.clear();
    await Promise.all(busy);
  }

  /** For a change to one player's cases that has been committed. */
  async apply(
    servers: readonly GameServer[],
    kind: SanctionKind,
    playerId: string,
  ): Promise<ServerOutcome[]> {
    const { db, clock, log } = this.deps;
    if (this.#servers.size === 0) await signal(db, SANCTIONS_SIGNAL);
    const over = new AbortController();
    const late = clock
      .sleep(PATIENCE, over.signal)
      .then((): Outcome => ({ state: "pending", note: "It is slow to answer, and will catch up." }));
    const outcomeOn = async (server: GameServer): Promise<Outcome> => {
      const sanctions = this.#servers.get(server);
      if (!sanctions) return { state: "pending", note: "The leading node will see to it." };
      return sanctions
        .apply(kind, playerId)
        .catch((error: unknown) => ({ state: "pending", note: reportUnexpected(log, error, `A ${kind}`) }));
    };
    return Promise.all(
      servers.map(async (server) => ({ server, ...(await Promise.race([outcomeOn(server), late])) })),
    ).finally(() => over.abort());
  }
}
