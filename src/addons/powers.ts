import type { Actor } from "../core/actor.ts";
import type { Fleet } from "../fleet/fleet.ts";
import type { ItemRouter } from "../services/items/router.ts";
import type { Restarts } from "../services/restarts/restarts.ts";
import type { Powers } from "./api.ts";
import { itemsOf } from "./items.ts";

/** The audit log names the add-on, as it would a member of staff. */
export function powersOf(
  id: string,
  { fleet, restarts, items }: { fleet: Fleet; restarts: Restarts; items: ItemRouter },
): Powers {
  const actor: Actor = { kind: "system", id: `addon:${id}`, name: id, owner: true };
  return {
    servers: fleet.all.map((server) => server.id),
    items: itemsOf(items),
    players: async (server) => fleet.get(server).game.players(),
    async say(server, text) {
      const { game } = fleet.get(server);
      await game.say(game.plain(text));
    },
    async startRestart(server, request) {
      const { plan } = await restarts.plan(actor, { server, in: request?.in, reason: request?.reason });
      return (await restarts.begin(actor, plan)).operation.id;
    },
    async cancelRestart(server) {
      await restarts.cancel(actor, server);
    },
  };
}
