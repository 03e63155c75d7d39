import type { Clock } from "../core/clock.ts";
import type { Files } from "../hosts/files.ts";
import type { RconConnection } from "../rcon/connection.ts";
import type { OpenSession } from "../rcon/session.ts";
import { type Dialect, sourceRcon } from "../rcon/source.ts";
import { openWebRcon } from "../rcon/webrcon.ts";
import { Ark } from "./ark.ts";
import { Factorio } from "./factorio.ts";
import { Game } from "./game.ts";
import { Minecraft } from "./minecraft.ts";
import { Palworld } from "./palworld.ts";
import { Rust } from "./rust/rust.ts";
import { openModConsole } from "./schedule1/console.ts";
import { Schedule1 } from "./schedule1/schedule1.ts";

export const GAME_KINDS = [
  "rust",
  "minecraft",
  "factorio",
  "ark",
  "palworld",
  "schedule1",
  "source",
] as const;
export type GameKind = (typeof GAME_KINDS)[number];

interface GameDefinition {
  readonly driver: new (rcon: RconConnection, clock: Clock, infoCommand: string, files?: Files) => Game;
  /** Asks how the server is doing. It doubles as the heartbeat. */
  readonly infoCommand: string;
  /** Without one, it has DedicatedServerMod's console in place of Source RCON. */
  readonly dialect?: Dialect;
  readonly hasWebRcon?: true;
}

export const GAMES: Readonly<Record<GameKind, GameDefinition>> = {
  rust: {
    driver: Rust,
    infoCommand: "serverinfo",
    dialect: { end: "closing", longestCommand: 4000 },
    hasWebRcon: true,
  },
  minecraft: {
    driver: Minecraft,
    infoCommand: "list",
    dialect: { end: "marker", longestCommand: 1446, unknown: /^Unknown (or incomplete )?command/ },
  },
  factorio: {
    driver: Factorio,
    infoCommand: "/players online",
    dialect: { end: "single", longestCommand: 65_000, unknown: /^Unknown command/ },
  },
  ark: { driver: Ark, infoCommand: "ListPlayers", dialect: { end: "single", longestCommand: 4000 } },
  palworld: {
    driver: Palworld,
    infoCommand: "ShowPlayers",
    dialect: { end: "single", longestCommand: 4000, sloppy: true, unknown: /^Unknown command/ },
  },
  schedule1: { driver: Schedule1, infoCommand: "serverinfo" },
  source: {
    driver: Game,
    infoCommand: "echo .",
    dialect: { end: "marker", longestCommand: 4000, unknown: /^Unknown command/ },
  },
};

export function transportOf(kind: GameKind, protocol: "web" | "source"): OpenSession {
  const { dialect, hasWebRcon } = GAMES[kind];
  if (hasWebRcon && protocol === "web") return openWebRcon;
  return dialect ? sourceRcon(dialect) : openModConsole;
}
