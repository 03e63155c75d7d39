import { and, eq, or } from "drizzle-orm";
import type { Clock } from "../../core/clock.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { whitelistEntries } from "../../db/schema/links.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Messages } from "../../messages/messages.ts";
import { among } from "../cases/case.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Roster } from "../players/roster.ts";
import type { GameAdmins } from "../sanctions/game-admins.ts";
import type { Links } from "./links.ts";
import type { RolePoll } from "./role-poll.ts";

interface DoorkeeperDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly messages: Messages;
  readonly gameEvents: GameEvents;
  readonly roster: Roster;
  readonly links: Links;
  readonly rolePoll: RolePoll;
  readonly gameAdmins: GameAdmins;
}

/** Enforces the whitelist by kicking, since RCON cannot refuse a connection: at each join, and at each heartbeat. */
export class Doorkeeper {
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: DoorkeeperDeps) {}

  start(): void {
    const { fleet, gameEvents } = this.deps;
    const guarded = fleet.all.filter(({ config }) => config.whitelist.enabled);
    this.#unsubscribe = [
      gameEvents.on(
        "join",
        ({ server, player }) => guarded.includes(server) && this.#check(server, [player.id]),
      ),
      ...guarded.map((server) => server.rcon.events.on("heartbeat", () => this.sweep(server))),
    ];
  }

  stop(): void {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
  }

  async sweep(server: GameServer): Promise<void> {
    const ids = this.deps.roster.on(server).map(({ id }) => id);
    if (server.config.whitelist.enabled && ids.length > 0) await this.#check(server, ids);
  }

  async #check(server: GameServer, ids: readonly string[]): Promise<void> {
    const { messages, roster } = this.deps;
    const strangers = await this.#strangersAmong(server, ids);
    const reason = messages.render("whitelistKick", {}, { language: server.language });
    for (const id of strangers) {
      // One who could not be kicked now is tried again at the next heartbeat.
      await server.game.kick(id, reason).catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
      });
    }
    if (strangers.length > 0) await roster.reconcile(server);
  }

  async #strangersAmong(server: GameServer, ids: readonly string[]): Promise<string[]> {
    const { db, clock, links, roster, rolePoll, gameAdmins } = this.deps;
    const { kind, subject } = whitelistEntries;
    const entries = await db
      .select()
      .from(whitelistEntries)
      .where(and(eq(whitelistEntries.server, server.id), or(eq(kind, "role"), among(subject, ids))));
    const listed = new Set(entries.map((entry) => `${entry.kind} ${entry.subject}`));
    const admits = (roles: readonly string[]): boolean => roles.some((role) => listed.has(`role ${role}`));
    const unlisted = ids.filter((id) => !listed.has(`player ${id}`));
    if (unlisted.length === 0) return [];
    const [linked, isAdmin] = await Promise.all([links.among(unlisted), gameAdmins.on(server)]);
    const isStranger = async (id: string): Promise<boolean> => {
      const link = linked.find(({ playerId }) => playerId === id);
      // The role may have been given a moment ago.
      if (link) return !admits(link.roles) && !admits(await rolePoll.refresh(link));
      const since = roster.since(server, id);
      return (
        since !== undefined && clock.now().getTime() - since.getTime() >= server.config.whitelist.linkGrace
      );
    };
    const strangers: string[] = [];
    for (const id of unlisted) if (!isAdmin(id) && (await isStranger(id))) strangers.push(id);
    return strangers;
  }
}
