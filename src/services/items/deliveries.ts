import { and, eq, inArray } from "drizzle-orm";
import type { Clock } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { deliveries } from "../../db/schema/items.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type Handover, handOver, handOverWarily, INVENTORY_FULL } from "../../games/rust/items/give.ts";
import { describeStack, type Stack } from "../../games/rust/items/stack.ts";
import { ENGLISH } from "../../messages/catalogue.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { ItemNames } from "./item-names.ts";
import type { Locker } from "./locker.ts";
import type { ItemOwner } from "./supplier.ts";

export type Delivery = typeof deliveries.$inferSelect;

interface DeliveriesDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly staffLog: StaffLog;
  readonly locker: Locker;
  readonly itemNames: ItemNames;
}

/** Carries stacks into the game. Each is in exactly one place at a time, and its command is sent at most once. */
export class Deliveries {
  constructor(private readonly deps: DeliveriesDeps) {}

  /** In the transaction that takes the stacks from wherever they were. */
  async queue(tx: Db, { server, steamId }: ItemOwner, stacks: readonly Stack[]): Promise<Delivery[]> {
    if (stacks.length === 0) return [];
    const shared = { playerId: steamId, server, state: "queued", at: this.deps.clock.now() } as const;
    return tx
      .insert(deliveries)
      .values(stacks.map((stack) => ({ ...shared, stack })))
      .returning();
  }

  /** After an outcome that is unknown, the rest goes back unsent. */
  async send(server: GameServer, queued: readonly Delivery[]): Promise<Delivery[]> {
    const ended: Delivery[] = [];
    for (const delivery of queued) {
      const doubt = ended.some(({ state }) => state === "unknown");
      const result = doubt
        ? await this.conclude(delivery, { outcome: "returned", note: ENGLISH.causeNotAnswering })
        : await this.#send(server, delivery);
      if (result) ended.push(result);
    }
    return ended;
  }

  /** Undefined if the delivery has moved on since it was read, in which case nothing is done. */
  conclude(delivery: Delivery, { outcome, note }: Handover): Promise<Delivery | undefined> {
    const { db, fleet, locker, staffLog } = this.deps;
    const { id, server, playerId, stack } = delivery;
    return db.transaction(async (tx) => {
      const moved = await this.#move(tx, delivery, outcome, note);
      if (moved && outcome === "returned") await locker.deposit(tx, { server, steamId: playerId }, [stack]);
      if (moved && outcome === "unknown") {
        await staffLog.alert(tx, {
          title: `Delivery ${id} may or may not have arrived`,
          text: `${describeStack(stack)} went to ${playerId} on ${server}, but ${note}. It will not be sent again. Ask the player, then use /items settle.`,
          server: fleet.find(server),
        });
      }
      return moved;
    });
  }

  /** Tidies up after a crash. Only the leading node delivers, and it does this before it connects to any game. */
  async recover(): Promise<void> {
    const cutOff = inArray(deliveries.state, ["queued", "sending"]);
    for (const delivery of await this.deps.db.select().from(deliveries).where(cutOff)) {
      const outcome = delivery.state === "queued" ? "returned" : "unknown";
      await this.conclude(delivery, { outcome, note: "Garrison stopped before the game answered" });
    }
  }

  async #send(server: GameServer, queued: Delivery): Promise<Delivery | undefined> {
    const hand = (await this.#hasOverflowed(queued.playerId)) ? handOverWarily : handOver;
    const sending = await this.#move(this.deps.db, queued, "sending");
    if (!sending) return undefined;
    const ended = await this.conclude(sending, await hand(server.game, sending.playerId, sending.stack));
    if (ended?.state === "delivered") await this.#checkName(server, ended);
    return ended;
  }

  /** Such a player could claim one stack for ever, and keep the part that fits each time. */
  async #hasOverflowed(playerId: string): Promise<boolean> {
    const bounced = and(eq(deliveries.playerId, playerId), eq(deliveries.note, INVENTORY_FULL));
    return (await this.deps.db.$count(deliveries, bounced)) > 0;
  }

  /** An item that an update has renamed leaves its old name to match some other item. */
  async #checkName(server: GameServer, { id, stack, note }: Delivery): Promise<void> {
    const { db, itemNames, staffLog } = this.deps;
    const expected = (await itemNames.lookUp(db, [stack.shortName])).get(stack.shortName)?.name;
    if (!expected || expected.toLowerCase() === note?.toLowerCase()) return;
    await staffLog.alert(db, {
      title: `Delivery ${id} may have been another item`,
      text: `The item list calls ${stack.shortName} "${expected}", and the game says that it gave "${note}". Import a newer list with /items import.`,
      server,
    });
  }

  async #move(
    db: Db,
    from: Delivery,
    state: Delivery["state"],
    note?: string,
  ): Promise<Delivery | undefined> {
    const [moved] = await db
      .update(deliveries)
      .set({ state, note })
      .where(and(eq(deliveries.id, from.id), eq(deliveries.state, from.state)))
      .returning();
    return moved;
  }
}
