import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { phrase } from "../../messages/words.ts";

export function isRust({ config }: GameServer): boolean {
  return config.game === "rust";
}

export function requireRust(server: GameServer): GameServer {
  if (isRust(server)) return server;
  throw new Refusal("unsupported", phrase("serverNotRust", { server: server.name }));
}
