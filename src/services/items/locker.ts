import { and, eq, sql } from "drizzle-orm";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { lockerItems } from "../../db/schema/items.ts";
import { isSound, STACK_RULE, type Stack } from "../../games/rust/items/stack.ts";
import { phrase } from "../../messages/words.ts";
import { LOCKER } from "./plan.ts";
import type { ItemOwner, ItemSupplier, Stock } from "./supplier.ts";

/** What each player is owed on each server, oldest first. */
export class Locker implements ItemSupplier {
  readonly name: string = LOCKER;

  constructor(private readonly deps: { readonly clock: Clock }) {}

  async deposit(tx: Db, { server, steamId }: ItemOwner, stacks: readonly Stack[]): Promise<void> {
    if (!stacks.every(isSound)) throw new Refusal("invalid_input", `An item ${STACK_RULE}.`);
    if (stacks.length === 0) return;
    const addedAt = this.deps.clock.now();
    await tx
      .insert(lockerItems)
      .values(stacks.map(({ amount, ...item }) => ({ playerId: steamId, server, item, amount, addedAt })));
  }

  async stock({ server, steamId }: ItemOwner, tx: Db): Promise<Stock[]> {
    const rows = await tx
      .select()
      .from(lockerItems)
      .where(and(eq(lockerItems.playerId, steamId), eq(lockerItems.server, server)))
      .orderBy(lockerItems.id);
    return rows.map(({ id, item, amount }) => ({ ...item, amount, ref: String(id) }));
  }

  async take(_owner: ItemOwner, stacks: readonly Stock[], tx: Db): Promise<void> {
    for (const { ref, amount } of stacks) {
      const thisRow = eq(lockerItems.id, Number(ref));
      const [left] = await tx
        .update(lockerItems)
        .set({ amount: sql`${lockerItems.amount} - ${amount}` })
        .where(thisRow)
        .returning();
      if (!left) throw new Refusal("conflict", phrase("lockerChanged"));
      if (left.amount === 0) await tx.delete(lockerItems).where(thisRow);
    }
  }
}
