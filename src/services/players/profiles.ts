import { and, desc, eq, inArray, ne, type SQL } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { locatePage, type Page } from "../../core/page.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import { chatLines, playerAddresses, playerNames, players } from "../../db/schema/players.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Named } from "../../games/rust/events.ts";
import type { Access } from "../access/access.ts";
import { among, inForce, type SanctionKind, standingOn } from "../cases/case.ts";
import type { Links } from "../links/links.ts";
import type { PlayerDirectory } from "./directory.ts";
import { type History, historyOf } from "./history.ts";
import type { PlayerLog } from "./player-log.ts";
import type { Roster } from "./roster.ts";

export type ChatLine = typeof chatLines.$inferSelect;

export interface Profile {
  readonly player: Named;
  readonly history: History;
  readonly playingOn: readonly GameServer[];
  readonly banned: boolean;
  readonly muted: boolean;
  readonly earlierNames: readonly string[];
  readonly discordId: string | undefined;
  /** The accounts that have used one of the same addresses. */
  readonly sharing: readonly (Named & { readonly banned: boolean })[];
  /** Undefined without the permission to see them. */
  readonly addresses: readonly string[] | undefined;
  readonly chat: readonly ChatLine[];
}

interface ProfilesDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly players: PlayerDirectory;
  readonly playerLog: PlayerLog;
  readonly roster: Roster;
  readonly links: Links;
}

const MOST_LISTED = 50;
const CHAT_SHOWN = 5;
const CHAT_PAGE = 15;
const NEWEST_FIRST = [desc(chatLines.at), desc(chatLines.id)];

function chatOf(playerId: string, servers: readonly GameServer[] | undefined): SQL | undefined {
  return and(
    eq(chatLines.playerId, playerId),
    servers &&
      inArray(
        chatLines.server,
        servers.map(({ id }) => id),
      ),
  );
}

/** What staff see of a player. Play, chat and cases are those of the caller's own servers. */
export class Profiles {
  constructor(private readonly deps: ProfilesDeps) {}

  async of(actor: Actor, typed: string): Promise<Profile> {
    const { db, fleet, access, roster, links } = this.deps;
    const { player, scope } = await this.#find(actor, typed);
    const { id } = player;
    const servers = scope ?? fleet.all;
    const [history, names, discordId, sharing, addresses, chat] = await Promise.all([
      historyOf(db, id, scope),
      db
        .select()
        .from(playerNames)
        .where(eq(playerNames.playerId, id))
        .orderBy(desc(playerNames.lastSeenAt))
        .limit(MOST_LISTED),
      links.discordIdOf(id),
      this.#sharing(id),
      access.can(actor, "players.addresses") ? this.#addresses(id) : undefined,
      db
        .select()
        .from(chatLines)
        .where(chatOf(id, scope))
        .orderBy(...NEWEST_FIRST)
        .limit(CHAT_SHOWN),
    ]);
    const banned = await this.#under("ban", [id, ...sharing.map((other) => other.id)], servers);
    return {
      ...{ player, history, discordId, addresses, chat },
      playingOn: roster.serversOf(id).filter((server) => servers.includes(server)),
      banned: banned.has(id),
      muted: (await this.#under("mute", [id], servers)).has(id),
      earlierNames: names.map(({ name }) => name).filter((name) => name !== player.name),
      sharing: sharing.map((other) => ({ ...other, banned: banned.has(other.id) })),
    };
  }

  /** Newest first. */
  async chat(actor: Actor, typed: string, wanted: number): Promise<{ player: Named; page: Page<ChatLine> }> {
    const { db } = this.deps;
    const { player, scope } = await this.#find(actor, typed);
    const where = chatOf(player.id, scope);
    const { offset, ...place } = locatePage(await db.$count(chatLines, where), wanted, CHAT_PAGE);
    const items = await db
      .select()
      .from(chatLines)
      .where(where)
      .orderBy(...NEWEST_FIRST)
      .limit(CHAT_PAGE)
      .offset(offset);
    return { player, page: { ...place, items } };
  }

  async #find(actor: Actor, typed: string): Promise<{ player: Named; scope: GameServer[] | undefined }> {
    const scope = await this.deps.access.scopeOf(actor, "moderation.whois");
    await this.deps.playerLog.flushBriefly();
    return { scope, player: await this.deps.players.resolve(typed) };
  }

  #sharing(playerId: string): Promise<Named[]> {
    const other = alias(playerAddresses, "other");
    return this.deps.db
      .selectDistinct({ id: players.id, name: players.name })
      .from(playerAddresses)
      .innerJoin(other, and(eq(other.address, playerAddresses.address), ne(other.playerId, playerId)))
      .innerJoin(players, eq(players.id, other.playerId))
      .where(eq(playerAddresses.playerId, playerId))
      .limit(MOST_LISTED);
  }

  async #addresses(playerId: string): Promise<string[]> {
    const rows = await this.deps.db
      .select()
      .from(playerAddresses)
      .where(eq(playerAddresses.playerId, playerId))
      .orderBy(desc(playerAddresses.lastSeenAt))
      .limit(MOST_LISTED);
    return rows.map(({ address }) => address);
  }

  async #under(
    kind: SanctionKind,
    ids: readonly string[],
    servers: readonly GameServer[],
  ): Promise<Set<string>> {
    const { db, clock } = this.deps;
    const where = and(among(cases.playerId, ids), inForce(kind, clock.now()), standingOn(servers));
    return new Set((await db.select({ id: cases.playerId }).from(cases).where(where)).map(({ id }) => id));
  }
}
