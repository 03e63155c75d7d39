import type { Emitter } from "../../core/emitter.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Announced, Chatted, Died, Joined, Left, Named, Reported } from "../../games/rust/events.ts";

export interface Occasion {
  readonly server: GameServer;
  readonly at: Date;
}

/** What happens on the servers, as the leading node sees it. Games other than Rust have only joins and leaves. */
export interface GameEventMap {
  /** `found`: the player list showed them and no console line did, as for everyone when Garrison starts. */
  join: Occasion & Joined & { readonly found: boolean };
  admin: Occasion & Announced;
  leave: Occasion & Left;
  chat: Occasion & Chatted;
  /** A link code is masked in `chat` and comes only as this, so nothing can relay or store it. */
  linkCode: Occasion & { readonly player: Named; readonly code: string };
  death: Occasion & Died;
  report: Occasion & Reported;
}

export type GameEvents = Emitter<GameEventMap>;
