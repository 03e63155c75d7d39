import type { Actor } from "../../core/actor.ts";
import { SECOND } from "../../core/clock.ts";
import { type Page, pageOf } from "../../core/page.ts";
import { tolerate } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Player, ServerInfo } from "../../games/game.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Words } from "../../messages/words.ts";
import type { RunningOperations, Underway } from "../../orchestrator/running.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import type { Restarts } from "../restarts/restarts.ts";

export interface ServerStatus {
  readonly server: GameServer;
  /** Members are not told that a password is wrong: to them the server is out of reach. */
  readonly state: "online" | "starting" | "offline" | "unreachable";
  readonly info: ServerInfo | undefined;
  readonly operation: Underway | undefined;
  readonly restartingByItself: boolean;
  readonly nextRestart: Date | undefined;
  /** In the server's language. */
  readonly words: Words;
}

export interface FleetStatus {
  readonly page: Page<ServerStatus>;
  readonly online: number;
  readonly players: number;
  readonly words: Words;
}

export interface Headcount {
  readonly players: number;
  readonly maxPlayers: number;
  readonly queued: number;
}

/** Over the servers that are up, as their last heartbeats found them. */
export function headcountOf(servers: readonly GameServer[]): Headcount {
  const sum = (field: keyof Headcount): number =>
    servers.reduce((total, { game }) => total + (game.lastInfo?.[field] ?? 0), 0);
  return { players: sum("players"), maxPlayers: sum("maxPlayers"), queued: sum("queued") };
}

const SERVERS_PER_PAGE = 20;
const PLAYERS_PER_PAGE = 40;
const PATIENCE = 5 * SECOND;

const STATES = {
  online: "online",
  waking: "starting",
  connecting: "offline",
  offline: "offline",
  wrong_password: "unreachable",
} as const;

/** What anyone may know about the servers. It needs no database, so it works while that is away. */
export class Status {
  constructor(
    private readonly deps: {
      readonly access: Access;
      readonly running: RunningOperations;
      readonly restarts: Restarts;
      readonly messages: Messages;
    },
  ) {}

  /** One server is asked now. Many are shown as their last heartbeat found them, so that none can hold up the rest. */
  async of(actor: Actor, typed: string | undefined, page: number): Promise<FleetStatus> {
    const servers = await this.deps.access.pickMany(actor, "public", typed ?? ALL_SERVERS);
    const [only] = servers.length === 1 ? servers : [];
    const fresh = await only?.game.info(PATIENCE).catch(tolerate());
    const shown = pageOf(servers, page, SERVERS_PER_PAGE);
    return {
      page: {
        ...shown,
        items: shown.items.map((server) => this.describe(server, only ? fresh : server.game.lastInfo)),
      },
      online: servers.filter(({ rcon }) => rcon.state === "online").length,
      players: headcountOf(servers).players,
      words: this.deps.messages.wordsFor(),
    };
  }

  /** All servers in a few words, and how many of them are up. */
  summary(servers: readonly GameServer[]): { text: string; up: "all" | "some" | "none" } {
    const words = this.deps.messages.wordsFor();
    const infos = servers.flatMap(({ game }) => game.lastInfo ?? []);
    if (infos.length === 0) return { text: words("presenceOffline"), up: "none" };
    const { players, maxPlayers, queued } = headcountOf(servers);
    const values = {
      players: infos.every((info) => info.maxPlayers) ? `${players}/${maxPlayers}` : players,
      queued,
    };
    return {
      text: words(queued > 0 ? "presenceQueued" : "presencePlayers", values),
      up: infos.length === servers.length ? "all" : "some",
    };
  }

  describe(server: GameServer, info: ServerInfo | undefined): ServerStatus {
    const state = STATES[server.rcon.state];
    return {
      server,
      state: state === "online" && !info ? "unreachable" : state,
      info,
      operation: this.deps.running.on(server),
      restartingByItself: server.game.restartingByItself,
      nextRestart: this.deps.restarts.nextDaily(server),
      words: this.deps.messages.wordsFor({ language: server.language }),
    };
  }

  async players(
    actor: Actor,
    typed: string | undefined,
    page: number,
  ): Promise<{ server: GameServer; page: Page<Player>; words: Words }> {
    const server = await this.deps.access.pick(actor, "public", typed);
    const players = (await server.game.players()).map(({ id, name, connectedSeconds }) => ({
      id,
      name,
      connectedSeconds,
    }));
    players.sort((a, b) => a.name.localeCompare(b.name, "en"));
    const words = this.deps.messages.wordsFor({ language: server.language });
    return { server, page: pageOf(players, page, PLAYERS_PER_PAGE), words };
  }
}
