import type { GameServer } from "../../fleet/game-server.ts";

export interface WipeEvents {
  /** The server is up with a fresh world. After a crash of Garrison, this may come twice for one wipe. */
  finished: {
    readonly server: GameServer;
    /** Whether the terrain is the same: the same seed, size and level, or the same map URL. */
    readonly mapKept: boolean;
    readonly at: Date;
  };
  /** A wipe has been undone, and the world before it is back. */
  undone: { readonly server: GameServer };
}
