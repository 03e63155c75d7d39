import type { Lease } from "../cluster/lease.ts";
import type { ChannelsConfig } from "../config/channels.ts";
import type { Config } from "../config/schema.ts";
import type { ServerConfig } from "../config/server.ts";
import type { Clock } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import { Refusal } from "../core/refusal.ts";
import type { Game } from "../games/game.ts";
import { GAMES, transportOf } from "../games/index.ts";
import { createHost } from "../hosts/create.ts";
import type { Host } from "../hosts/host.ts";
import type { LocalHostDeps } from "../hosts/local/local-host.ts";
import { RconConnection } from "../rcon/connection.ts";
import type { OpenSession, Session } from "../rcon/session.ts";
import { fenced } from "./fence.ts";

/** One configured server, with the settings that it inherits already worked out. */
export interface GameServer {
  /** Its name in the config and in commands. */
  readonly id: string;
  /** Its name for people. */
  readonly name: string;
  readonly config: ServerConfig;
  readonly timezone: string;
  readonly language: string;
  readonly channels: ChannelsConfig;
  readonly rcon: RconConnection;
  readonly game: Game;
  readonly host: Host | undefined;
}

export interface GameServerDeps extends LocalHostDeps {
  readonly log: Logger;
  /** Left out by a tool that runs beside Garrison, such as `garrison check`. */
  readonly lease?: Lease;
}

/** The one node that may touch a server's host. Undefined if any may. */
export function homeOf({ host }: ServerConfig, lease: Lease): string | undefined {
  return host?.type === "local" ? lease.homeOf(host.node) : undefined;
}

function whileLeading(open: OpenSession, lease: Lease | undefined): OpenSession {
  if (!lease?.contested) return open;
  return async (...args) => {
    const session = await open(...args);
    const { closed } = session;
    const send: Session["send"] = (...command) => fenced(session, () => lease.check()).send(...command);
    return { send, closed, close: () => session.close() };
  };
}

function hostOf(id: string, config: ServerConfig, deps: GameServerDeps): Host | undefined {
  const { lease } = deps;
  if (!config.host) return undefined;
  // A freeze can end in the middle of a wait, such as the one before a game is forced to stop.
  const clock: Clock = {
    now: () => deps.clock.now(),
    async sleep(ms, signal) {
      await deps.clock.sleep(ms, signal);
      await lease?.check()?.catch(() => undefined);
    },
  };
  const host = createHost(config.host, { name: id, rconPort: config.rcon.port }, { ...deps, clock });
  if (!lease) return host;
  const guarded = fenced(host, () => {
    const home = homeOf(config, lease) ?? lease.node;
    if (home === lease.node) return lease.check();
    const cause = `The files and process of ${config.name ?? id} are on node ${home}, and this is node ${lease.node}.`;
    return Promise.reject(new Refusal("unavailable", `${cause} Start that node, or correct host.node.`));
  });
  // A node that has lost the lease must still be able to hang up.
  return { ...guarded, close: () => host.close?.() };
}

export function createGameServer(
  id: string,
  config: ServerConfig,
  shared: Config,
  deps: GameServerDeps,
): GameServer {
  const { driver, infoCommand } = GAMES[config.game];
  const name = config.name ?? id;
  const open = whileLeading(transportOf(config.game, config.rcon.protocol), deps.lease);
  const host = hostOf(id, config, deps);
  const rcon = new RconConnection({ name, target: config.rcon, open, heartbeat: infoCommand }, deps);
  const ownChannels = Object.entries(config.channels).filter(([, channel]) => channel !== undefined);
  return {
    id,
    name,
    config,
    timezone: config.restart.timezone ?? shared.timezone,
    language: config.language ?? shared.language,
    channels: { ...shared.discord.channels, ...Object.fromEntries(ownChannels) },
    rcon,
    game: new driver(rcon, deps.clock, infoCommand, host?.files),
    host,
  };
}
