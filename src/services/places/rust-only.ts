import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";

export function isRust({ config }: GameServer): boolean {
  return config.game === "rust";
}

export function requireRust(server: GameServer): GameServer {
  if (isRust(server)) return server;
  throw new Refusal("unsupported", `This is for Rust only, and ${server.name} runs another game.`);
}
