import type { GameServer } from "../../fleet/game-server.ts";
import type { Survey } from "../../games/rust/survey.ts";
import type { Comparison } from "../changeover/change.ts";
import type { SettingsEdits } from "./settings.ts";
import type { WipeSpec } from "./spec.ts";

/** What is needed to undo a wipe. */
export interface WipeRecord {
  readonly spec: WipeSpec;
  readonly workspace: string;
  /** The paths that were set aside. */
  readonly cleared: readonly string[];
  readonly reverse: SettingsEdits;
  /** Of the world that was wiped. */
  readonly saveProtocol: string | undefined;
  readonly createdAt: number | undefined;
}

/** Where workflows report what became of a server's world. Each call is safe to repeat. */
export interface Worlds {
  /** Tells the community of a wipe that is about to count down. */
  coming(server: GameServer, operationId: number, spec: Pick<WipeSpec, "kind">, at: Date): Promise<void>;
  wiped(server: GameServer, operationId: number, record: WipeRecord, comparison: Comparison): Promise<void>;
  undone(server: GameServer, wipeId: number, after: Survey): Promise<void>;
  /** The world that is running is the one that was meant. */
  accept(server: GameServer, after: Survey): Promise<void>;
  /** The world should not have changed. A new save protocol is a wipe, and any other change is an alarm. Returns which. */
  unchanged(server: GameServer, after: Survey, before?: Survey): Promise<string>;
}
