import { type Clock, later, MINUTE, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Backlog } from "../../db/backlog.ts";
import type { Db } from "../../db/database.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { ServerInfo } from "../../games/game.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { type Reading, storeBoot, storeReadings } from "./samples.ts";

interface SamplerDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly operations: Operations;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Calls back with what each heartbeat found. The first comes just before the server counts as online. */
export function onHeartbeat({ rcon, game }: GameServer, listener: (info: ServerInfo) => unknown): void {
  const tell = (): unknown => game.lastInfo && listener(game.lastInfo);
  rcon.events.on("heartbeat", tell);
  rcon.events.on("state", tell);
}

/** Records what the heartbeats say. It asks the servers nothing of its own. */
export class Sampler extends Backlog<Reading & { readonly bootedAt?: Date | undefined }> {
  constructor(deps: SamplerDeps) {
    const { db, fleet, operations, clock } = deps;
    super(
      {
        name: "samples",
        gatherMs: MINUTE,
        async write(tx, readings) {
          await storeReadings(tx, readings);
          for (const { server, bootedAt } of readings) if (bootedAt) await storeBoot(tx, server, bootedAt);
        },
      },
      deps,
    );
    for (const server of fleet.all) this.#follow(server, clock);
    // Of a game that does not tell its uptime, only Garrison's own restarts are known.
    operations.events.on("finished", ({ server, kind, status }) => {
      const info = fleet.find(server)?.game.lastInfo;
      if (kind === "restart" && status === "succeeded" && info && info.uptimeSeconds === undefined)
        return storeBoot(db, server, clock.now());
      return undefined;
    });
  }

  #follow(server: GameServer, clock: Clock): void {
    let connection = 0;
    onHeartbeat(server, ({ players, frameRate, memoryMb, entities, uptimeSeconds }) => {
      const at = clock.now();
      const isNew = connection !== server.rcon.generation && uptimeSeconds !== undefined;
      connection = server.rcon.generation;
      const bootedAt = isNew ? later(at, -uptimeSeconds * SECOND) : undefined;
      this.add({ server: server.id, at, players, frameRate, memoryMb, entities, bootedAt });
    });
  }
}
