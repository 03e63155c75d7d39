import { and, inArray, lt } from "drizzle-orm";
import { DAY, later } from "../../core/clock.ts";
import {
  allowances,
  awaitedPlayers,
  deliveries as deliveryRows,
  lockerItems,
} from "../../db/schema/items.ts";
import type { Foundation } from "../../foundation.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { Callers } from "../world/callers.ts";
import type { DirectNotices } from "../world/direct-notices.ts";
import { rowsOfPlayer } from "../world/player-rows.ts";
import { Arrivals } from "./arrivals.ts";
import { Claims } from "./claims.ts";
import { Deliveries } from "./deliveries.ts";
import { Gifts } from "./gifts.ts";
import { ItemNames } from "./item-names.ts";
import { Locker } from "./locker.ts";
import { Quartermaster } from "./quartermaster.ts";
import { ItemRouter } from "./router.ts";

export interface ItemServices {
  readonly claims: Claims;
  readonly itemNames: ItemNames;
  readonly items: ItemRouter;
  readonly quartermaster: Quartermaster;
}

const HISTORY = 90 * DAY;

export function itemServices(
  given: Foundation &
    ModerationServices & { readonly callers: Callers; readonly directNotices: DirectNotices },
): ItemServices {
  const { db, config, duties, housekeeping, playerData } = given;
  const itemNames = new ItemNames({ ...given, extraNames: config.items.extraNames });
  const stores = { ...given, itemNames, locker: new Locker(given) };
  const deps = {
    ...stores,
    items: new ItemRouter(stores),
    deliveries: new Deliveries(stores),
    gifts: new Gifts(stores),
  };
  const claims = new Claims(deps);

  duties.add({ start: () => deps.deliveries.recover(), stop: () => undefined });
  duties.add(new Arrivals({ ...deps, claims }));
  housekeeping.add("old item deliveries", async (now) => {
    const ended = inArray(deliveryRows.state, ["delivered", "returned"]);
    await db.delete(deliveryRows).where(and(ended, lt(deliveryRows.at, later(now, -HISTORY))));
    await db.delete(allowances).where(lt(allowances.fullAt, now));
  });
  playerData.register(
    rowsOfPlayer("locker", lockerItems),
    rowsOfPlayer("kitCooldowns", allowances),
    rowsOfPlayer("itemDeliveries", deliveryRows),
    rowsOfPlayer("restartRewards", awaitedPlayers),
  );
  return { claims, itemNames, items: deps.items, quartermaster: new Quartermaster({ ...deps, claims }) };
}
