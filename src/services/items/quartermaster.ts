import { and, desc, eq, inArray } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { locatePage, type Page } from "../../core/page.ts";
import type { Permission } from "../../core/permissions.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { deliveries as deliveryRows } from "../../db/schema/items.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { checkedId } from "../../games/game.ts";
import type { Named } from "../../games/rust/events.ts";
import { canReceive } from "../../games/rust/items/give.ts";
import { describeStack, isSkinId, listStacks, type Stack } from "../../games/rust/items/stack.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import type { Access } from "../access/access.ts";
import type { Links } from "../links/links.ts";
import { requireRust } from "../places/rust-only.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { Claims, Holdings, Selection } from "./claims.ts";
import type { Deliveries, Delivery } from "./deliveries.ts";
import type { Gifts } from "./gifts.ts";
import type { ItemNames } from "./item-names.ts";
import { LOCKER, planTake } from "./plan.ts";
import type { ItemRouter } from "./router.ts";
import type { Holding, ItemOwner, Want } from "./supplier.ts";

interface QuartermasterDeps {
  readonly db: Db;
  readonly access: Access;
  readonly players: PlayerDirectory;
  readonly links: Links;
  readonly items: ItemRouter;
  readonly itemNames: ItemNames;
  readonly deliveries: Deliveries;
  readonly claims: Claims;
  readonly gifts: Gifts;
}

interface Target {
  readonly player: string;
  readonly server?: string | undefined;
}

export interface GiveRequest extends Target {
  readonly item: string;
  readonly amount?: number | undefined;
  readonly skin?: string | undefined;
  readonly locker?: boolean | undefined;
}

export interface Given {
  readonly player: Named;
  readonly stack: Stack;
  /** Undefined if it went straight into the locker. */
  readonly delivery: Delivery | undefined;
}

export interface Removal {
  readonly server: string;
  readonly player: Named;
  readonly stacks: readonly Stack[];
  readonly want: Want;
}

const PAGE_SIZE = 12;
const inLocker = ({ supplier }: Holding): boolean => supplier.name === LOCKER;

/** What staff do with players' items. */
export class Quartermaster {
  constructor(private readonly deps: QuartermasterDeps) {}

  /** A player who cannot receive the items now finds them in the locker. */
  async give(actor: Actor, request: GiveRequest): Promise<Given> {
    const { db, access, itemNames, deliveries, gifts } = this.deps;
    const { server, player, owner } = await this.#target(actor, "items.give", request);
    const { amount = 1, skin: skinId } = request;
    if (skinId !== undefined && !isSkinId(skinId))
      throw new Refusal("invalid_input", "A skin is the number of a Workshop item, such as 809190373.");
    const stack = { shortName: await itemNames.resolve(request.item), amount, skinId };
    const detail = `${describeStack(stack)} to ${player.id}`;
    return access.perform(actor, { permission: "items.give", server, detail }, async () => {
      if (request.locker || !(await canReceive(server.game, player.id).catch(tolerate()))) {
        await db.transaction((tx) => gifts.leave(tx, server, player.id, [stack]));
        return { player, stack, delivery: undefined };
      }
      const [delivery] = await deliveries.send(server, await deliveries.queue(db, owner, [stack]));
      if (delivery && delivery.state !== "unknown") return { player, stack, delivery };
      throw new Refusal(
        "unknown_outcome",
        "The game did not confirm the delivery, which will not be sent again. Ask the player, then see /items deliveries.",
      );
    });
  }

  async inspect(actor: Actor, request: Target & Selection): Promise<Holdings & { readonly player: Named }> {
    const { server, player, owner } = await this.#target(actor, "items.view", request);
    const roles = (await this.deps.links.of(player.id))?.roles;
    return { ...(await this.deps.claims.holdingsOf(server, { ...owner, roles }, request)), player };
  }

  async planRemoval(actor: Actor, request: Target & Selection): Promise<Removal> {
    const { items, claims } = this.deps;
    const { server, player, owner } = await this.#target(actor, "items.take", request);
    const query = await claims.queryOf(request);
    const held = (await items.find(owner)).filter(inLocker);
    const stacks = planTake(held, [{ query, amount: request.amount }]).map(({ stock }) => stock);
    if (stacks.length === 0) throw new Refusal("not_found", "That locker holds nothing like it.");
    const amount = stacks.reduce((total, stack) => total + stack.amount, 0);
    return { server: server.id, player, stacks, want: { query, amount } };
  }

  async remove(actor: Actor, { server: id, player, stacks, want }: Removal): Promise<Stack[]> {
    const { access, items } = this.deps;
    const server = await access.pick(actor, "items.take", id);
    const detail = `${listStacks(stacks)} from ${player.id}`;
    return access.perform(actor, { permission: "items.take", server, detail }, () =>
      items.transaction({ server: id, steamId: player.id }, (_, take) =>
        take({ purpose: "spend", wants: [want], from: inLocker }),
      ),
    );
  }

  /** Those that wait for staff come first, and then the newest. */
  async history(actor: Actor, typed: string | undefined, wanted: number): Promise<Page<Delivery>> {
    const { db, access, players } = this.deps;
    await access.require(actor, "items.view");
    const filter = and(
      inArray(
        deliveryRows.server,
        access.serversFor(actor, "items.view").map(({ id }) => id),
      ),
      typed === undefined ? undefined : eq(deliveryRows.playerId, (await players.resolve(typed)).id),
    );
    const { offset, ...place } = locatePage(await db.$count(deliveryRows, filter), wanted, PAGE_SIZE);
    const items = await db
      .select()
      .from(deliveryRows)
      .where(filter)
      .orderBy(desc(eq(deliveryRows.state, "unknown")), desc(deliveryRows.id))
      .limit(PAGE_SIZE)
      .offset(offset);
    return { ...place, items };
  }

  async settle(actor: Actor, id: number, arrived: boolean): Promise<Delivery> {
    const { db, access, deliveries } = this.deps;
    await access.require(actor, "items.settle");
    const [delivery] = await db.select().from(deliveryRows).where(eq(deliveryRows.id, id));
    if (!delivery) throw new Refusal("not_found", `There is no delivery ${id}. See /items deliveries.`);
    const server = await access.pick(actor, "items.settle", delivery.server);
    const outcome = arrived ? "delivered" : "returned";
    return access.perform(
      actor,
      { permission: "items.settle", server, detail: `${id} ${outcome}` },
      async () => {
        const settled =
          delivery.state === "unknown" &&
          (await deliveries.conclude(delivery, { outcome, note: "settled by staff" }));
        if (settled) return settled;
        throw new Refusal("conflict", `Delivery ${id} is not waiting for a decision.`);
      },
    );
  }

  async #target(
    actor: Actor,
    permission: Permission,
    target: Target,
  ): Promise<{ server: GameServer; player: Named; owner: ItemOwner }> {
    const server = requireRust(await this.deps.access.pick(actor, permission, target.server));
    const player = await this.deps.players.resolve(target.player);
    return { server, player, owner: { server: server.id, steamId: checkedId(player.id, STEAM_ID) } };
  }
}
