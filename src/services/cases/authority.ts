import { eq } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import type { Actor } from "../../core/actor.ts";
import type { Permission } from "../../core/permissions.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { playerSessions } from "../../db/schema/players.ts";
import type { Members } from "../../discord/members.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatTerm, type Term } from "../../formats/term.ts";
import type { Named } from "../../games/rust/events.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import { groupsOf, longestTerm, outranks } from "../access/rules.ts";
import type { Link, Links } from "../links/links.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import { type CaseKind, type SanctionKind, usesSteamIds } from "./case.ts";

export interface Aim {
  readonly player: string;
  /** Without it, all of the caller's servers. */
  readonly server?: string | undefined;
}

export interface Target {
  readonly player: Named;
  readonly servers: readonly GameServer[];
  /** What the case stores: null if it is for every server, those added later included. */
  readonly serverIds: string[] | null;
}

interface AuthorityDeps {
  readonly db: Db;
  readonly config: Config;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly players: PlayerDirectory;
  readonly links: Links;
  readonly members: Members;
}

const ACCOUNT_NAME = /^[.*]?\w[\w.-]{0,59}$/;

export function canCarryOut(kind: CaseKind, { game, config }: GameServer): boolean {
  if (kind === "mute" || kind === "unmute") return config.game === "rust";
  return kind === "ban" || kind === "unban" ? game.canBan : true;
}

/** Decides whom staff may act on, where, and for how long. */
export class Authority {
  constructor(private readonly deps: AuthorityDeps) {}

  async target(actor: Actor, kind: CaseKind, aim: Aim): Promise<Target> {
    const { access, fleet } = this.deps;
    const permission: Permission = `moderation.${kind}`;
    const scope = await access.scopeOf(actor, permission, aim.server ?? ALL_SERVERS);
    const able = (scope ?? fleet.all).filter((server) => canCarryOut(kind, server));
    if (able.length === 0) {
      const cause = scope?.length === 1 ? `${scope[0]?.game.label} cannot` : "None of your servers can";
      throw new Refusal("unsupported", `${cause} ${kind} over RCON.`);
    }
    const player = await this.#resolve(aim.player, able);
    const servers = await this.#knowing(player, able);
    await this.requireSenior(actor, player, kind === "unban" || kind === "unmute");
    const everywhere = scope === undefined && STEAM_ID.test(player.id);
    return { player, servers, serverIds: everywhere ? null : servers.map(({ id }) => id) };
  }

  /** Staff are known as players by their link. `favour` is for what nobody may do for themselves. */
  async requireSenior(actor: Actor, player: Named, favour: boolean): Promise<void> {
    const link = actor.owner ? undefined : await this.deps.links.of(player.id);
    if (!link) return;
    if (link.discordId === actor.id) {
      if (favour) throw new Refusal("forbidden", "You cannot do this for yourself. Ask other staff.");
      return;
    }
    if ((await this.seniorsAmong(actor, [link])).size > 0)
      throw new Refusal("forbidden", `${player.name} is higher staff than you. Ask the owner.`);
  }

  /** The ids of those linked players who stand above the actor, by the roles that they have now. */
  async seniorsAmong(actor: Actor, linked: readonly Link[]): Promise<Set<string>> {
    if (actor.owner || linked.length === 0) return new Set();
    const { config, members } = this.deps;
    const ownerId = await members.ownerId();
    const own = groupsOf(actor, config.staff);
    const seniors = new Set<string>();
    for (const { discordId: id, playerId, roles: lastSeen } of linked) {
      const roles = (await members.rolesOf(id)) ?? lastSeen;
      if (id === ownerId || outranks(groupsOf({ kind: "discord", id, name: id, roles }, config.staff), own))
        seniors.add(playerId);
    }
    return seniors;
  }

  requireTerm(actor: Actor, kind: SanctionKind, servers: readonly GameServer[], term: Term): void {
    if (actor.owner) return;
    const { access } = this.deps;
    const longest = Math.min(
      ...servers.map((server) => longestTerm(access.groupsOn(actor, server), `moderation.${kind}`)),
    );
    if ((term === "permanent" ? Number.POSITIVE_INFINITY : term) <= longest) return;
    throw new Refusal(
      "forbidden",
      `You may ${kind} for up to ${formatTerm(longest)}, and this is ${formatTerm(term)}. Give a shorter duration, or ask higher staff.`,
    );
  }

  /** In a game that has only account names, one who has never been seen can still be named. */
  async #resolve(typed: string, servers: readonly GameServer[]): Promise<Named> {
    try {
      return await this.deps.players.resolve(typed);
    } catch (error) {
      if (isRefusal(error, "not_found") && !servers.some(usesSteamIds) && ACCOUNT_NAME.test(typed))
        return { id: typed, name: typed };
      throw error;
    }
  }

  /** The same account name in two games need not be the same person. */
  async #knowing({ id, name }: Named, servers: readonly GameServer[]): Promise<GameServer[]> {
    const { db, fleet } = this.deps;
    const seenOn = STEAM_ID.test(id)
      ? undefined
      : await db
          .selectDistinct({ server: playerSessions.server })
          .from(playerSessions)
          .where(eq(playerSessions.playerId, id));
    const games = seenOn?.map(({ server }) => fleet.find(server)?.config.game);
    const knowing = servers.filter((server) => {
      if (!games) return usesSteamIds(server);
      return games.length > 0 ? games.includes(server.config.game) : !usesSteamIds(server);
    });
    if (knowing.length > 0) return knowing;
    throw new Refusal("invalid_input", `${name} is a player of another game than those servers run.`);
  }
}
