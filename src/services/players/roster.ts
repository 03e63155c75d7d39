import { and, desc, eq, inArray } from "drizzle-orm";
import { type Clock, later, SECOND } from "../../core/clock.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { playerSessions } from "../../db/schema/players.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Player } from "../../games/game.ts";
import { type Chatted, parseEvent, type RustEvent } from "../../games/rust/events.ts";
import { linkCodeIn, withoutLinkCodes } from "../links/code.ts";
import type { GameEvents, Occasion } from "./game-events.ts";
import type { PlayerLog } from "./player-log.ts";

interface Present {
  readonly player: Player;
  readonly startedAt: Date;
  readonly seenAt: Date;
}

interface Watched {
  readonly present: Map<string, Present>;
  /** For each player list on its way: who has joined or left since it was asked for, and so is not its to judge. */
  readonly asking: Set<Set<string>>;
}

interface RosterDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly gameEvents: GameEvents;
  readonly playerLog: PlayerLog;
}

/**
 * Who is on each server. Console lines keep it prompt, and the player list keeps it true: a time-out or a kick
 * prints nothing, and neither does anything that happened while Garrison was not connected.
 */
export class Roster {
  readonly #watched = new Map<GameServer, Watched>();
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: RosterDeps) {}

  start(): void {
    this.#unsubscribe = this.deps.fleet.all.flatMap((server) => this.#watch(server));
  }

  stop(): void {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
    this.#watched.clear();
  }

  on(server: GameServer): Player[] {
    return Array.from(this.#watched.get(server)?.present.values() ?? [], ({ player }) => player);
  }

  /** When the stay of a player who is there now began. */
  since(server: GameServer, playerId: string): Date | undefined {
    return this.#watched.get(server)?.present.get(playerId)?.startedAt;
  }

  /** The servers that a player is on now. */
  serversOf(playerId: string): GameServer[] {
    return [...this.#watched].filter(([, { present }]) => present.has(playerId)).map(([server]) => server);
  }

  /** Compares with the game's own list. A game that cannot give it is left as it was. */
  async reconcile(server: GameServer): Promise<void> {
    const watched = this.#watched.get(server);
    if (!watched) return;
    const moved = new Set<string>();
    watched.asking.add(moved);
    try {
      const listed = await server.game.players();
      const starts = await this.#startsOf(
        server,
        listed.filter(({ id }) => !watched.present.has(id)),
      );
      if (server.rcon.state !== "online") return;
      const ids = new Set(listed.map(({ id }) => id));
      for (const [id, { seenAt }] of watched.present)
        if (!ids.has(id) && !moved.has(id)) this.#leave(server, id, seenAt);
      for (const player of listed)
        if (!moved.has(player.id)) this.#see(server, player, starts.get(player.id));
    } catch (error) {
      if (!isRefusal(error)) throw error;
    } finally {
      watched.asking.delete(moved);
    }
  }

  #watch(server: GameServer): (() => void)[] {
    const present = new Map<string, Present>();
    this.#watched.set(server, { present, asking: new Set() });
    const { rcon, game, config } = server;
    const nameOf = (id: string): string | undefined => present.get(id)?.player.name;
    // An empty server is asked nothing beyond its heartbeat.
    const check = async (): Promise<void> => {
      if (rcon.state === "online" && (present.size > 0 || game.lastInfo?.players))
        await this.reconcile(server);
    };
    return [
      rcon.events.on("line", (line) => {
        const event = config.game === "rust" && !line.solicited && parseEvent(line, nameOf);
        if (event) this.#handle(server, event);
      }),
      rcon.events.on("heartbeat", check),
      rcon.events.on("state", (state) => {
        if (state !== "online") for (const [id, { seenAt }] of present) this.#leave(server, id, seenAt);
        return check();
      }),
    ];
  }

  #handle(server: GameServer, event: RustEvent): void {
    const { gameEvents, clock } = this.deps;
    const occasion = { server, at: clock.now() };
    if (event.type === "join" || event.type === "leave") {
      const { id } = event.player;
      const watched = this.#watched.get(server);
      for (const moved of watched?.asking ?? []) moved.add(id);
      // Whoever joins while still on the roster had timed out.
      const unseenSince = event.type === "join" ? watched?.present.get(id)?.seenAt : undefined;
      this.#leave(server, id, unseenSince ?? occasion.at);
      if (event.type === "join") this.#see(server, event.player, undefined, false);
    } else if (event.type === "chat") this.#hear(occasion, event);
    else if (event.type === "death") gameEvents.emit("death", { ...event, ...occasion });
    else if (event.type === "admin") gameEvents.emit("admin", { ...event, ...occasion });
    else gameEvents.emit("report", { ...event, ...occasion });
  }

  #hear({ server, at }: Occasion, { player, channel, text: said, saidAt }: Chatted): void {
    const { gameEvents } = this.deps;
    const code = linkCodeIn(said);
    if (code !== undefined) gameEvents.emit("linkCode", { server, at, player, code });
    const text = code === undefined ? said : withoutLinkCodes(said);
    if (text !== "") gameEvents.emit("chat", { server, at, player, channel, text, saidAt });
  }

  #see(server: GameServer, player: Player, since: Date | undefined, found = true): void {
    const { gameEvents, playerLog, clock } = this.deps;
    const present = this.#watched.get(server)?.present;
    if (!present) return;
    const [at, before] = [clock.now(), present.get(player.id)];
    const startedAt = before?.startedAt ?? since ?? at;
    present.set(player.id, { player, startedAt, seenAt: at });
    playerLog.stayed({ server: server.id, player, startedAt, endedAt: at });
    if (!before) gameEvents.emit("join", { server, at, player, found });
  }

  #leave(server: GameServer, id: string, at: Date): void {
    const present = this.#watched.get(server)?.present;
    const stay = present?.get(id);
    if (!stay) return;
    present?.delete(id);
    const { player, startedAt } = stay;
    this.deps.playerLog.stayed({ server: server.id, player, startedAt, endedAt: at });
    this.deps.gameEvents.emit("leave", { server, at, player });
  }

  /** When the stays of players who were found already there began. One that was on record goes on. */
  async #startsOf(server: GameServer, found: readonly Player[]): Promise<Map<string, Date>> {
    if (found.length === 0) return new Map();
    const { db, clock, playerLog } = this.deps;
    const now = clock.now();
    await playerLog.flush();
    const { playerId, startedAt } = playerSessions;
    const ids = found.map(({ id }) => id);
    const latest = await db
      .selectDistinctOn([playerId])
      .from(playerSessions)
      .where(and(eq(playerSessions.server, server.id), inArray(playerId, ids)))
      .orderBy(playerId, desc(startedAt));
    const lastOf = new Map(latest.map((session) => [session.playerId, session]));
    return new Map(
      found.map(({ id, connectedSeconds = 0 }) => {
        // The game rounds the seconds down.
        const connectedAt = later(now, -connectedSeconds * SECOND);
        const last = lastOf.get(id);
        return [id, last && last.endedAt > later(connectedAt, -SECOND) ? last.startedAt : connectedAt];
      }),
    );
  }
}
