import { and, eq, gt } from "drizzle-orm";
import { type Clock, later } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { allowances } from "../../db/schema/items.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Stack } from "../../games/rust/items/stack.ts";
import type { ItemOwner, ItemSupplier, Stock } from "./supplier.ts";

interface Terms {
  readonly items: readonly Stack[];
  readonly cooldown: number;
  readonly priority: number;
  readonly roles?: readonly string[];
}

/** A kit or a role's perk. Its cooldown begins with the first item taken, and the rest stays until it is full again. */
export class Allowance implements ItemSupplier {
  readonly priority: number;

  constructor(
    readonly name: string,
    private readonly terms: Terms,
    private readonly clock: Clock,
  ) {
    this.priority = terms.priority;
  }

  async stock(owner: ItemOwner, tx: Db): Promise<Stock[]> {
    const { items, roles } = this.terms;
    if (roles && !roles.some((role) => owner.roles?.includes(role))) return [];
    const used = (await this.use(owner, tx))?.used ?? {};
    // Keyed by item and not by place, so that reordering the config refills nothing.
    const seen = new Map<string, number>();
    return items.flatMap((stack) => {
      const kind = `${stack.shortName} ${stack.skinId ?? 0}`;
      seen.set(kind, (seen.get(kind) ?? 0) + 1);
      const ref = `${kind} ${seen.get(kind)}`;
      const amount = stack.amount - (used[ref] ?? 0);
      return amount > 0 ? { ...stack, amount, ref } : [];
    });
  }

  async take(owner: ItemOwner, stacks: readonly Stock[], tx: Db): Promise<void> {
    const before = await this.use(owner, tx);
    const used = { ...before?.used };
    for (const { ref = "", amount } of stacks) used[ref] = (used[ref] ?? 0) + amount;
    const fullAt = before?.fullAt ?? later(this.clock.now(), this.terms.cooldown);
    await tx
      .insert(allowances)
      .values({ playerId: owner.steamId, server: owner.server, name: this.name, used, fullAt })
      .onConflictDoUpdate({
        target: [allowances.playerId, allowances.server, allowances.name],
        set: { used, fullAt },
      });
  }

  /** Undefined while it is full. */
  async use({ server, steamId }: ItemOwner, db: Db): Promise<typeof allowances.$inferSelect | undefined> {
    const mine = [
      eq(allowances.playerId, steamId),
      eq(allowances.server, server),
      eq(allowances.name, this.name),
    ];
    const [row] = await db
      .select()
      .from(allowances)
      .where(and(...mine, gt(allowances.fullAt, this.clock.now())));
    return row;
  }
}

export function allowancesOf({ config: { items } }: GameServer, clock: Clock): Allowance[] {
  return [
    ...Array.from(items.kits, ([name, terms]) => new Allowance(`kit ${name}`, terms, clock)),
    ...Array.from(items.perks, ([name, terms]) => new Allowance(`perk ${name}`, terms, clock)),
  ];
}
