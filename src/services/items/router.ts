import type { Clock } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { takeTurn } from "../../db/turns.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { checkedId } from "../../games/game.ts";
import type { ItemQuery } from "../../games/rust/items/query.ts";
import { isSound, type Stack } from "../../games/rust/items/stack.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import { allowancesOf } from "./allowance.ts";
import type { ItemNames } from "./item-names.ts";
import type { Locker } from "./locker.ts";
import { inPriorityOrder, LOCKER, matching, planTake } from "./plan.ts";
import type { Holding, ItemOwner, ItemSupplier, TakeHook, TakeRequest, Want } from "./supplier.ts";

interface RouterDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly locker: Locker;
  readonly itemNames: ItemNames;
}

export interface Draw extends TakeRequest {
  /** Narrows what may be taken, such as to one supplier's stock. */
  readonly from?: (holding: Holding) => boolean;
}

/** Takes within the transaction that it was handed over with. */
export type Take = (draw: Omit<Draw, "owner">) => Promise<Stack[]>;

/** Finds, sums and takes a player's items across every supplier. It checks no permissions. */
export class ItemRouter {
  readonly #added = new Map<string, ItemSupplier>();
  readonly #hooks = new Set<TakeHook>();

  constructor(private readonly deps: RouterDeps) {}

  /** Returns the function that removes it. */
  addSupplier(supplier: ItemSupplier): () => void {
    const { name } = supplier;
    if (name === LOCKER || /^(kit|perk) /.test(name))
      throw new Refusal("conflict", `"${name}" is the name of one of Garrison's own suppliers.`);
    this.#added.set(name, supplier);
    return () => void (this.#added.get(name) === supplier && this.#added.delete(name));
  }

  /** Returns the function that removes it. */
  addTakeHook(hook: TakeHook): () => void {
    this.#hooks.add(hook);
    return () => void this.#hooks.delete(hook);
  }

  /** In the order in which they would be taken. */
  async find(owner: ItemOwner, query: ItemQuery = {}): Promise<Holding[]> {
    return matching(await this.#holdings(this.deps.db, owner), query);
  }

  async sum(owner: ItemOwner, query: ItemQuery = {}): Promise<number> {
    return (await this.find(owner, query)).reduce((total, { stock }) => total + stock.amount, 0);
  }

  /** Spends all that is wanted, or refuses and takes nothing. */
  take(owner: ItemOwner, wants: readonly Want[]): Promise<Stack[]> {
    return this.transaction(owner, (_, take) => take({ purpose: "spend", wants }));
  }

  /** Puts items into a player's locker. */
  async deposit({ server, steamId }: ItemOwner, stacks: readonly Stack[]): Promise<void> {
    const { db, fleet, locker } = this.deps;
    await locker.deposit(db, { server: fleet.get(server).id, steamId: checkedId(steamId, STEAM_ID) }, stacks);
  }

  /** Runs `work` while nothing else can take this player's items. If it fails, every supplier has them again. */
  async transaction<Result>(
    owner: ItemOwner,
    work: (tx: Db, take: Take) => Promise<Result>,
  ): Promise<Result> {
    const undos: (() => unknown)[] = [];
    try {
      return await this.deps.db.transaction(async (tx) => {
        await takeTurn(tx, `items ${owner.steamId}`);
        return work(tx, (draw) => this.#take(tx, { ...draw, owner }, undos));
      });
    } catch (error) {
      for (const undo of undos.reverse()) await this.#guarded("Putting items back", undo);
      throw error;
    }
  }

  async #take(tx: Db, { from = () => true, ...request }: Draw, undos: (() => unknown)[]): Promise<Stack[]> {
    const { owner } = request;
    let { wants } = request;
    for (const hook of this.#hooks) wants = (await hook({ ...request, wants })) ?? wants;
    const plan = planTake((await this.#holdings(tx, owner)).filter(from), wants);
    for (const supplier of new Set(plan.map((holding) => holding.supplier))) {
      const stacks = plan.filter((holding) => holding.supplier === supplier).map(({ stock }) => stock);
      await supplier.take(owner, stacks, tx);
      undos.push(() => supplier.putBack?.(owner, stacks));
    }
    return plan.map(({ stock: { ref: _, ...stack } }) => stack);
  }

  async #holdings(db: Db, owner: ItemOwner): Promise<Holding[]> {
    const { fleet, clock, locker, itemNames } = this.deps;
    const own: ItemSupplier[] = [locker, ...allowancesOf(fleet.get(owner.server), clock)];
    const holdings: Holding[] = [];
    for (const supplier of inPriorityOrder([...own, ...this.#added.values()])) {
      // An add-on that fails must not lock players out of their lockers.
      const stocks = own.includes(supplier)
        ? await supplier.stock(owner, db)
        : await this.#guarded(`The item supplier ${supplier.name}`, async () =>
            (await supplier.stock(owner, db)).filter(isSound),
          );
      holdings.push(...(stocks ?? []).map((stock) => ({ supplier, stock })));
    }
    const listed = await itemNames.lookUp(
      db,
      holdings.map(({ stock }) => stock.shortName),
    );
    return holdings.map(({ supplier, stock }) => ({
      supplier,
      stock: { ...stock, itemId: stock.itemId ?? listed.get(stock.shortName)?.itemId ?? undefined },
    }));
  }

  async #guarded<Result>(what: string, act: () => Result): Promise<Awaited<Result> | undefined> {
    try {
      return await act();
    } catch (error) {
      this.deps.log.error({ err: error }, `${what} failed`);
      return undefined;
    }
  }
}
