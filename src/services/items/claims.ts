import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome } from "../../formats/text.ts";
import { canReceive } from "../../games/rust/items/give.ts";
import { type ItemQuery, parseItemQuery } from "../../games/rust/items/query.ts";
import { phrase } from "../../messages/words.ts";
import { isRust, requireRust } from "../places/rust-only.ts";
import type { Callers } from "../world/callers.ts";
import { allowancesOf } from "./allowance.ts";
import type { Deliveries, Delivery } from "./deliveries.ts";
import type { ItemNames } from "./item-names.ts";
import type { ItemRouter } from "./router.ts";
import type { Holding, ItemOwner, Want } from "./supplier.ts";

interface ClaimsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly callers: Callers;
  readonly items: ItemRouter;
  readonly itemNames: ItemNames;
  readonly deliveries: Deliveries;
}

/** Which items a person means, as they typed it. */
export interface Selection {
  readonly server?: string | undefined;
  readonly item?: string | undefined;
  readonly query?: string | undefined;
  readonly amount?: number | undefined;
  /** A supplier's name, such as `kit starter`. */
  readonly from?: string | undefined;
}

export interface Holdings {
  readonly server: GameServer;
  readonly holdings: readonly Holding[];
  readonly cooling: readonly { readonly name: string; readonly fullAt: Date }[];
}

/** What players do with the items that they are owed. */
export class Claims {
  constructor(private readonly deps: ClaimsDeps) {}

  async list(actor: Actor, selection: Selection): Promise<Holdings> {
    const { server, owner } = await this.#caller(actor, selection);
    return this.holdingsOf(server, owner, selection);
  }

  async claim(actor: Actor, selection: Selection): Promise<Delivery[]> {
    const { server, owner } = await this.#caller(actor, selection);
    if (selection.amount !== undefined && selection.item === undefined && selection.query === undefined)
      throw new Refusal("invalid_input", phrase("lockerWhichItem"));
    const want = { query: await this.queryOf(selection), amount: selection.amount };
    const sent = await this.deliver(server, owner, want, selection.from?.toLowerCase());
    if (sent.length > 0) return sent;
    throw new Refusal("not_found", phrase("lockerNoMatch", { server: server.name }));
  }

  async holdingsOf(server: GameServer, owner: ItemOwner, selection: Selection): Promise<Holdings> {
    const { db, clock, items } = this.deps;
    const uses = await Promise.all(allowancesOf(server, clock).map((each) => each.use(owner, db)));
    const holdings = await items.find(owner, await this.queryOf(selection));
    return { server, holdings, cooling: uses.flatMap((use) => use ?? []) };
  }

  async queryOf({ item, query = "" }: Selection): Promise<ItemQuery> {
    const fields = parseItemQuery(query);
    return item === undefined ? fields : { ...fields, shortName: await this.deps.itemNames.resolve(item) };
  }

  /** Takes what is wanted and sends it into the game. Items whose names are not known to be exact stay where they are. */
  async deliver(server: GameServer, owner: ItemOwner, want: Want, supplier?: string): Promise<Delivery[]> {
    const { items, itemNames, deliveries } = this.deps;
    if (!(await canReceive(server.game, owner.steamId)))
      throw new Refusal("conflict", phrase("lockerAbsent", { server: server.name }));
    const exact = new Set((await itemNames.all()).map(({ shortName }) => shortName));
    const withheld = new Set<string>();
    const from = ({ supplier: { name }, stock: { shortName } }: Holding): boolean => {
      if (supplier !== undefined && name.toLowerCase() !== supplier) return false;
      if (!exact.has(shortName)) withheld.add(shortName);
      return exact.has(shortName);
    };
    const queued = await items.transaction(owner, async (tx, take) =>
      deliveries.queue(tx, owner, await take({ purpose: "claim", wants: [want], from })),
    );
    if (queued.length > 0 || withheld.size === 0) return deliveries.send(server, queued);
    throw new Refusal("not_found", (words) =>
      words("lockerWithheld", { items: listSome([...withheld], 8, words) }),
    );
  }

  async #caller(actor: Actor, selection: Selection): Promise<{ server: GameServer; owner: ItemOwner }> {
    const { callers } = this.deps;
    const steamId = await callers.steamIdOf(actor);
    const server = requireRust(await callers.serverOf(actor, selection.server, isRust, steamId));
    return { server, owner: { server: server.id, steamId, roles: actor.roles } };
  }
}
