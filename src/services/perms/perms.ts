import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Game } from "../../games/game.ts";
import {
  addToGroup,
  createGroup,
  deleteGroup,
  grantPermission,
  type Holder,
  type Holdings,
  holdingsOf,
  listGroups,
  listPermissions,
  removeFromGroup,
  revokePermission,
} from "../../games/rust/permissions.ts";
import type { Access } from "../access/access.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import { withPlugins } from "../plugins/inventory.ts";
import { onEachServer, type ServerResult } from "../servers/each-server.ts";

interface Where {
  readonly server?: string | undefined;
}

export interface HolderQuery extends Where {
  readonly player?: string | undefined;
  readonly group?: string | undefined;
}

/** Who it was about, in words, and how each server answered. */
export interface PermsChange<Value = void> {
  readonly holder: string;
  readonly results: ServerResult<Value>[];
}

/** The permissions and groups of Oxide and Carbon, which are the game's and have nothing to do with staff groups. */
export class Perms {
  constructor(private readonly deps: { readonly access: Access; readonly players: PlayerDirectory }) {}

  async groups(actor: Actor, { server }: Where): Promise<string[]> {
    return (await listGroups((await this.#viewed(actor, server)).game)).sort();
  }

  /** Those that the loaded plugins have registered. */
  async permissions(actor: Actor, { server }: Where): Promise<string[]> {
    return (await listPermissions((await this.#viewed(actor, server)).game)).sort();
  }

  /** A group's members come with the names by which Garrison knows them. */
  async show(actor: Actor, query: HolderQuery): Promise<Holdings & { holder: string; server: GameServer }> {
    const server = await this.#viewed(actor, query.server);
    const { holder, label } = await this.#holder(query);
    const { permissions, memberships } = await holdingsOf(server.game, holder);
    const names = await this.deps.players.namesOf("group" in holder ? memberships : []);
    const named = memberships.map((id) => (names.has(id) ? `${names.get(id)} (${id})` : id));
    return { server, holder: label, permissions, memberships: named };
  }

  async grant(actor: Actor, query: HolderQuery & { readonly permission: string }): Promise<PermsChange> {
    const { permission } = query;
    return this.#change(actor, query, `grant ${permission} to`, (game, holder) =>
      grantPermission(game, holder, permission),
    );
  }

  /** Each result says whether a player has the permission even so, through a group. */
  async revoke(
    actor: Actor,
    query: HolderQuery & { readonly permission: string },
  ): Promise<PermsChange<boolean>> {
    const { permission } = query;
    return this.#change(actor, query, `revoke ${permission} from`, async (game, holder) => {
      await revokePermission(game, holder, permission);
      return (await holdingsOf(game, holder)).permissions.includes(permission.toLowerCase());
    });
  }

  setMembership(
    actor: Actor,
    member: boolean,
    { player, group, server }: Where & { readonly player: string; readonly group: string },
  ): Promise<PermsChange> {
    const deed = member ? `add to ${group}:` : `remove from ${group}:`;
    return this.#change(actor, { player, server }, deed, async (game, holder) => {
      if ("user" in holder) await (member ? addToGroup : removeFromGroup)(game, holder.user, group);
    });
  }

  createGroup(actor: Actor, query: Where & { readonly group: string }): Promise<PermsChange> {
    return this.#change(actor, query, "create", (game) => createGroup(game, query.group));
  }

  /** The audit row keeps its permissions, which the game forgets. */
  async deleteGroup(actor: Actor, query: Where & { readonly group: string }): Promise<PermsChange> {
    const { server, permissions } = await this.show(actor, query);
    const deed = `delete, with ${permissions.join(" ") || "no permissions"},`;
    return this.#change(actor, { ...query, server: server.id }, deed, (game) =>
      deleteGroup(game, query.group),
    );
  }

  async #change<Value>(
    actor: Actor,
    query: HolderQuery,
    deed: string,
    act: (game: Game, holder: Holder) => Promise<Value>,
  ): Promise<PermsChange<Value>> {
    const { access } = this.deps;
    const servers = withPlugins(await access.pickMany(actor, "perms.edit", query.server));
    const { holder, label } = await this.#holder(query);
    const results = await onEachServer(servers, (server) =>
      access.perform(actor, { permission: "perms.edit", server, detail: `${deed} ${label}` }, () =>
        act(server.game, holder),
      ),
    );
    return { holder: label, results };
  }

  async #holder({ player, group }: HolderQuery): Promise<{ holder: Holder; label: string }> {
    if (group !== undefined && player === undefined)
      return { holder: { group }, label: `the group ${group}` };
    if (player === undefined || group !== undefined)
      throw new Refusal("invalid_input", "Give either a player or a group.");
    const { id, name } = await this.deps.players.resolve(player);
    return { holder: { user: id }, label: name === id ? id : `${name} (${id})` };
  }

  #viewed(actor: Actor, typed: string | undefined): Promise<GameServer> {
    return this.deps.access.pick(actor, "perms.view", typed);
  }
}
