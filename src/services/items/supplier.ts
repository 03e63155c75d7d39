import type { Db } from "../../db/database.ts";
import type { ItemQuery } from "../../games/rust/items/query.ts";
import type { Stack } from "../../games/rust/items/stack.ts";

/** Whose items, and where. */
export interface ItemOwner {
  readonly server: string;
  readonly steamId: string;
  /** Discord roles, which are known only when the player asks in person. */
  readonly roles?: readonly string[] | undefined;
}

/** A stack that a supplier holds. */
export interface Stock extends Stack {
  /** Whatever the supplier needs to know the stack again when it is taken. */
  readonly ref?: string | undefined;
}

/** A source of items that a player is owed. The router does the matching, and one player's takes never overlap. */
export interface ItemSupplier {
  /** Shown beside its items. Adding a supplier of the same name replaces the first. */
  readonly name: string;
  /** Lower goes first, and equals go by name. The locker is at 0, and comes before the others there. */
  readonly priority?: number | undefined;
  /** Everything that it holds for the player now. */
  stock(owner: ItemOwner, tx: Db): readonly Stock[] | Promise<readonly Stock[]>;
  /** Gives up stacks from `stock`, each with the amount that is wanted: all of them, or else it throws. */
  take(owner: ItemOwner, stacks: readonly Stock[], tx: Db): void | Promise<void>;
  /** Undoes a take that failed elsewhere. A supplier that writes only to `tx` needs none. */
  putBack?(owner: ItemOwner, stacks: readonly Stock[]): void | Promise<void>;
}

export interface Want {
  readonly query: ItemQuery;
  /** Without it, all that matches. */
  readonly amount?: number | undefined;
}

export interface TakeRequest {
  readonly owner: ItemOwner;
  /** A claim hands the items to the player. Anything spent is gone. */
  readonly purpose: "claim" | "spend";
  readonly wants: readonly Want[];
}

/** Returns what to take instead, or nothing to leave it. Each hook sees what the one before it made. */
export type TakeHook = (
  request: TakeRequest,
) => readonly Want[] | undefined | Promise<readonly Want[] | undefined>;

export interface Holding {
  readonly supplier: ItemSupplier;
  readonly stock: Stock;
}
