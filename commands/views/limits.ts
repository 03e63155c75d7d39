import type { GameServer } from "../../src/fleet/game-server.ts";

type Limits = NonNullable<GameServer["host"]>["limits"];

/** A warning for each of these that the server's host cannot promise. */
export function limitLines({ host }: GameServer, ...needed: (keyof Limits)[]): string[] {
  return needed.flatMap((capability) => host?.limits[capability] ?? []).map((limit) => `⚠️ ${limit}`);
}
