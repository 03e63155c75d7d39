import type { Dialect } from "../rcon/source.ts";
import { Ark } from "./ark.ts";
import { Factorio } from "./factorio.ts";
import { Game } from "./game.ts";
import { Minecraft } from "./minecraft.ts";
import { Palworld } from "./palworld.ts";
import { Rust } from "./rust/rust.ts";

export const GAME_KINDS = ["rust", "minecraft", "factorio", "ark", "palworld", "source"] as const;
export type GameKind = (typeof GAME_KINDS)[number];

interface GameDefinition {
  readonly driver: typeof Game;
  /** Asks how the server is doing. It doubles as the heartbeat. */
  readonly infoCommand: string;
  readonly dialect: Dialect;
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
  source: {
    driver: Game,
    infoCommand: "echo .",
    dialect: { end: "marker", longestCommand: 4000, unknown: /^Unknown command/ },
  },
};
