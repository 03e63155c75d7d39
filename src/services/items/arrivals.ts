import { and, eq, sql } from "drizzle-orm";
import { type Clock, HOUR, later, msUntil } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { awaitedPlayers } from "../../db/schema/items.ts";
import { operations as operationRows } from "../../db/schema/operations.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operation } from "../../orchestrator/operation.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { isRust } from "../places/rust-only.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Roster } from "../players/roster.ts";
import type { Claims } from "./claims.ts";
import type { Gifts } from "./gifts.ts";
import type { Locker } from "./locker.ts";
import { LOCKER } from "./plan.ts";

interface ArrivalsDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly operations: Operations;
  readonly gameEvents: GameEvents;
  readonly roster: Roster;
  readonly locker: Locker;
  readonly claims: Claims;
  readonly gifts: Gifts;
}

interface Arrival {
  readonly server: GameServer;
  readonly steamId: string;
  readonly dueAt: Date;
}

const REWARDED_KINDS = ["restart", "update"];

/** What happens to items when a player joins: the reward for coming back after a restart, and delivery. */
export class Arrivals {
  readonly #waking = new Map<string, Arrival>();
  readonly #loop: Loop;
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: ArrivalsDeps) {
    this.#loop = new Loop("Delivering lockers", deps, () => this.#deliverDue());
  }

  start(): void {
    const { operations, gameEvents } = this.deps;
    this.#unsubscribe = [
      operations.events.on("step", ({ operation, name, phase }) =>
        name === "kick" && phase === "before" ? this.#await(operation) : undefined,
      ),
      gameEvents.on("join", ({ server, player, found }) => this.#welcome(server, player.id, found)),
    ];
    this.#loop.start();
  }

  async stop(): Promise<void> {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
    await this.#loop.stop();
    this.#waking.clear();
  }

  async #await({ id: operationId, kind, server: id }: Operation): Promise<void> {
    const { db, fleet, roster } = this.deps;
    const server = fleet.find(id);
    if (!server || !REWARDED_KINDS.includes(kind) || server.config.items.restartReward.length === 0) return;
    const rows = roster.on(server).map((player) => ({ playerId: player.id, server: id, operationId }));
    if (rows.length === 0) return;
    await db
      .insert(awaitedPlayers)
      .values(rows)
      .onConflictDoUpdate({
        target: [awaitedPlayers.playerId, awaitedPlayers.server],
        set: { operationId: sql`excluded.operation_id` },
      });
  }

  async #welcome(server: GameServer, steamId: string, found: boolean): Promise<void> {
    if (!isRust(server)) return;
    const { restartReward, deliverOnJoin, joinDelay } = server.config.items;
    if (restartReward.length > 0) await this.#reward(server, steamId);
    // A player who was only found may be in the middle of a fight, which is no time for a delivery.
    if (!deliverOnJoin || found) return;
    const dueAt = later(this.deps.clock.now(), joinDelay);
    this.#waking.set(`${server.id} ${steamId}`, { server, steamId, dueAt });
    this.#loop.wake();
  }

  #reward(server: GameServer, steamId: string): Promise<void> {
    const { db, clock, gifts } = this.deps;
    const { restartReward, restartRewardWithin } = server.config.items;
    return db.transaction(async (tx) => {
      const [awaited] = await tx
        .delete(awaitedPlayers)
        .where(and(eq(awaitedPlayers.playerId, steamId), eq(awaitedPlayers.server, server.id)))
        .returning();
      if (!awaited) return;
      const [operation] = await tx
        .select()
        .from(operationRows)
        .where(eq(operationRows.id, awaited.operationId));
      const upAt = operation?.finishedAt ?? clock.now();
      if (msUntil(clock, later(upAt, restartRewardWithin)) >= 0)
        await gifts.leave(tx, server, steamId, restartReward);
    });
  }

  async #deliverDue(): Promise<number> {
    const { db, clock, locker, claims } = this.deps;
    for (const [key, { server, steamId, dueAt }] of this.#waking) {
      if (msUntil(clock, dueAt) > 0) continue;
      this.#waking.delete(key);
      const owner = { server: server.id, steamId };
      if ((await locker.stock(owner, db)).length === 0) continue;
      // For a player who has left or died, the items stay in the locker.
      await claims.deliver(server, owner, { query: {} }, LOCKER).catch(tolerate());
    }
    return Math.min(HOUR, ...Array.from(this.#waking.values(), ({ dueAt }) => msUntil(clock, dueAt)));
  }
}
