import { and, eq, inArray } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { type Page, pageOf } from "../../core/page.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { whitelistEntries } from "../../db/schema/links.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { Doorkeeper } from "./doorkeeper.ts";

export interface WhitelistRequest {
  readonly player?: string | undefined;
  readonly role?: string | undefined;
  readonly server?: string | undefined;
}

export interface WhitelistEntry {
  readonly kind: "player" | "role";
  readonly subject: string;
  /** A player's. */
  readonly name?: string | undefined;
}

export interface WhitelistChange {
  readonly entry: WhitelistEntry;
  readonly servers: readonly GameServer[];
}

interface WhitelistDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly access: Access;
  readonly audit: Audit;
  readonly players: PlayerDirectory;
  readonly doorkeeper: Doorkeeper;
}

const PERMISSION = "moderation.whitelist";

/** The players and the Discord roles that may play on each server. */
export class Whitelist {
  constructor(private readonly deps: WhitelistDeps) {}

  async add(actor: Actor, request: WhitelistRequest): Promise<WhitelistChange> {
    const { db, clock } = this.deps;
    const change = await this.#read(actor, request);
    const { kind, subject } = change.entry;
    await db.transaction(async (tx) => {
      const rows = change.servers.map(({ id }) => ({ server: id, kind, subject, addedAt: clock.now() }));
      await tx.insert(whitelistEntries).values(rows).onConflictDoNothing();
      await this.#audit(tx, actor, "add", change);
    });
    return change;
  }

  async remove(actor: Actor, request: WhitelistRequest): Promise<WhitelistChange> {
    const { db, doorkeeper } = this.deps;
    const change = await this.#read(actor, request);
    const { server, kind, subject } = whitelistEntries;
    const there = inArray(
      server,
      change.servers.map(({ id }) => id),
    );
    await db.transaction(async (tx) => {
      const removed = await tx
        .delete(whitelistEntries)
        .where(and(there, eq(kind, change.entry.kind), eq(subject, change.entry.subject)))
        .returning();
      if (removed.length === 0)
        throw new Refusal("not_found", `That ${change.entry.kind} is not on the whitelist.`);
      await this.#audit(tx, actor, "remove", change);
    });
    await Promise.all(change.servers.map((each) => doorkeeper.sweep(each)));
    return change;
  }

  async list(
    actor: Actor,
    typed: string | undefined,
    wanted: number,
  ): Promise<{ server: GameServer; page: Page<WhitelistEntry> }> {
    const { db, access, players } = this.deps;
    const server = await access.pick(actor, PERMISSION, typed);
    const { addedAt, kind } = whitelistEntries;
    const rows = await db
      .select()
      .from(whitelistEntries)
      .where(eq(whitelistEntries.server, server.id))
      .orderBy(kind, addedAt);
    const page = pageOf(rows, wanted, 20);
    const names = await players.namesOf(page.items.map(({ subject }) => subject));
    return {
      server,
      page: { ...page, items: page.items.map((row) => ({ ...row, name: names.get(row.subject) })) },
    };
  }

  async #read(actor: Actor, { player, role, server }: WhitelistRequest): Promise<WhitelistChange> {
    const servers = await this.deps.access.pickMany(actor, PERMISSION, server);
    if (role !== undefined && player === undefined)
      return { servers, entry: { kind: "role", subject: role } };
    if (role !== undefined || player === undefined)
      throw new Refusal("invalid_input", "Give either a player or a role.");
    const { id, name } = await this.deps.players.resolve(player);
    return { servers, entry: { kind: "player", subject: id, name } };
  }

  async #audit(tx: Db, actor: Actor, verb: string, { entry, servers }: WhitelistChange): Promise<void> {
    const detail = `${verb} ${entry.kind} ${entry.subject}`;
    for (const { id } of servers)
      await this.deps.audit.record(tx, { actor, action: PERMISSION, server: id, detail });
  }
}
