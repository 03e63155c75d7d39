import { tolerate } from "../core/refusal.ts";
import type { ItemRouter } from "../services/items/router.ts";
import type { ItemSupplier, TakeHook } from "../services/items/supplier.ts";
import type { AddonSupplier, Items } from "./api.ts";
import type { Shield } from "./shield.ts";

/** A player's items are locked while a supplier works, so it gets a time limit. It never sees the transaction. */
export function supplierOf(supplier: AddonSupplier, shield: Shield): ItemSupplier {
  const { name, priority } = supplier;
  if (
    typeof name !== "string" ||
    ![supplier.stock, supplier.take].every((each) => typeof each === "function")
  )
    throw new Error("an item supplier needs a name, and the functions stock and take");
  return {
    ...{ name, priority },
    stock: (owner) => shield.briefly(() => supplier.stock(owner)),
    take: (owner, stacks) => shield.briefly(() => supplier.take(owner, stacks)),
    putBack: (owner, stacks) => shield.briefly(() => supplier.putBack?.(owner, stacks)),
  };
}

/** A hook that refuses stops the take. One that fails is passed over, or it would lock every locker. */
export function takeHookOf(hook: TakeHook, shield: Shield): TakeHook {
  return (request) =>
    shield
      .briefly(async () =>
        (await hook(structuredClone(request)))?.map(({ query, amount }) => ({ query: { ...query }, amount })),
      )
      .catch(tolerate("unavailable"));
}

export function itemsOf(router: ItemRouter): Items {
  return {
    find: async (owner, query) =>
      (await router.find(owner, query)).map(({ supplier, stock }) => ({ ...stock, supplier: supplier.name })),
    sum: (owner, query) => router.sum(owner, query),
    take: (owner, wants) => router.take(owner, wants),
    deposit: (owner, stacks) => router.deposit(owner, stacks),
  };
}
