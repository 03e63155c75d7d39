import type { StaffGroup } from "../../config/staff.ts";
import type { Actor } from "../../core/actor.ts";
import type { Guard, Permission } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome } from "../../formats/text.ts";
import { phrase } from "../../messages/words.ts";
import type { Audit } from "../audit/audit.ts";
import { countingOn, grants, groupsOf, placesOf } from "./rules.ts";

export interface Deed {
  readonly permission: Permission;
  readonly server?: GameServer | undefined;
  /** What the audit row says beside the permission. */
  readonly detail?: string | undefined;
}

export const ALL_SERVERS = "all";

/** Decides who may do what, and where. Every refusal that it makes is an audit row. */
export class Access {
  constructor(
    private readonly deps: {
      readonly staff: ReadonlyMap<string, StaffGroup>;
      readonly fleet: Fleet;
      readonly audit: Audit;
    },
  ) {}

  /** The actor's staff groups that count on a server. */
  groupsOn(actor: Actor, server: GameServer): StaffGroup[] {
    return countingOn(groupsOf(actor, this.deps.staff), server.id);
  }

  isStaff(actor: Actor): boolean {
    return actor.owner === true || groupsOf(actor, this.deps.staff).length > 0;
  }

  /** With no server: whether the actor may do it on any. */
  can(actor: Actor, guard: Guard, server?: GameServer): boolean {
    if (guard === "public" || actor.owner) return true;
    const groups = groupsOf(actor, this.deps.staff);
    return (server ? [server.id] : placesOf(groups)).some((place) =>
      grants(countingOn(groups, place), guard),
    );
  }

  /** Whether the actor may do it on every server, those added later included. */
  canEverywhere(actor: Actor, permission: Permission): boolean {
    const groups = groupsOf(actor, this.deps.staff);
    return (
      actor.owner === true || placesOf(groups).every((place) => grants(countingOn(groups, place), permission))
    );
  }

  serversFor(actor: Actor, guard: Guard): GameServer[] {
    return this.deps.fleet.all.filter((server) => this.can(actor, guard, server));
  }

  /** The servers whose records the actor may see. Undefined is all records, those of removed servers included. */
  async scopeOf(actor: Actor, permission: Permission, typed?: string): Promise<GameServer[] | undefined> {
    await this.require(actor, permission);
    if (typed !== undefined && typed.toLowerCase() !== ALL_SERVERS)
      return [await this.pick(actor, permission, typed)];
    return this.canEverywhere(actor, permission) ? undefined : this.serversFor(actor, permission);
  }

  /** For what is about no one server, and so reaches all of them. */
  async requireEverywhere(actor: Actor, permission: Permission): Promise<void> {
    await this.require(actor, permission);
    if (this.canEverywhere(actor, permission)) return;
    const refusal = new Refusal("forbidden", `You need the permission ${permission} on all servers.`);
    await this.deps.audit.refused({ actor, action: permission }, refusal);
    throw refusal;
  }

  async require(actor: Actor, guard: Guard, server?: GameServer, detail?: string): Promise<void> {
    if (this.can(actor, guard, server)) return;
    const refusal = new Refusal(
      "forbidden",
      server
        ? phrase("permissionNeededOn", { permission: guard, server: server.name })
        : phrase("permissionNeeded", { permission: guard }),
    );
    await this.deps.audit.refused({ actor, action: guard, server: server?.id, detail }, refusal);
    throw refusal;
  }

  /** The server that was named, or else the only one that the actor can mean. */
  async pick(actor: Actor, guard: Guard, typed: string | undefined): Promise<GameServer> {
    await this.require(actor, guard);
    const { fleet } = this.deps;
    if (typed?.toLowerCase() === ALL_SERVERS) throw new Refusal("invalid_input", phrase("serverOnlyOne"));
    const [server, ...others] = typed === undefined ? this.serversFor(actor, guard) : [fleet.get(typed)];
    if (!server) throw new Refusal("not_found", phrase("serverNone"));
    if (others.length > 0) {
      throw new Refusal("invalid_input", (words) =>
        words("serverWhich", {
          servers: listSome(
            [server, ...others].map(({ id }) => id),
            8,
            words,
          ),
        }),
      );
    }
    await this.require(actor, guard, server);
    return server;
  }

  /** As `pick`, and "all" is every server on which the actor may do it. */
  async pickMany(actor: Actor, guard: Guard, typed: string | undefined): Promise<GameServer[]> {
    if (typed?.toLowerCase() !== ALL_SERVERS) return [await this.pick(actor, guard, typed)];
    const servers = this.serversFor(actor, guard);
    return servers.length > 0 ? servers : [await this.pick(actor, guard, undefined)];
  }

  /** Every staff action goes through here: authorise, act, and audit how it ended. */
  async perform<Result>(
    actor: Actor,
    { permission, server, detail }: Deed,
    act: () => Promise<Result>,
  ): Promise<Result> {
    await this.require(actor, permission, server, detail);
    return this.deps.audit.around({ actor, action: permission, server: server?.id, detail }, act);
  }
}
