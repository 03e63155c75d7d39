import type { ChannelsConfig } from "../config/channels.ts";
import type { Config } from "../config/schema.ts";
import type { ServerConfig } from "../config/server.ts";
import type { Logger } from "../core/logger.ts";
import type { Game } from "../games/game.ts";
import { GAMES } from "../games/index.ts";
import type { Host } from "../hosts/host.ts";
import { type LocalHostDeps, localHost } from "../hosts/local/local-host.ts";
import { RconConnection } from "../rcon/connection.ts";
import { sourceRcon } from "../rcon/source.ts";
import { openWebRcon } from "../rcon/webrcon.ts";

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

export type GameServerDeps = LocalHostDeps & { readonly log: Logger };

export function createGameServer(
  id: string,
  config: ServerConfig,
  shared: Config,
  deps: GameServerDeps,
): GameServer {
  const { driver, infoCommand, dialect, hasWebRcon } = GAMES[config.game];
  const name = config.name ?? id;
  const open = hasWebRcon && config.rcon.protocol === "web" ? openWebRcon : sourceRcon(dialect);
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
    game: new driver(rcon, deps.clock, infoCommand),
    host: config.host && localHost(config.host, { name: id, rconPort: config.rcon.port }, deps),
  };
}
