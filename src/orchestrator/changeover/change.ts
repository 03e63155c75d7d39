import { tolerate } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type Survey, survey } from "../../games/rust/survey.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Notices } from "../countdown.ts";
import type { Move } from "./swap.ts";

/** The server before and after. There is no `before` if it was down. */
export interface Comparison {
  readonly before: Survey | undefined;
  readonly after: Survey;
}

export interface Changed extends Comparison {
  readonly moves: readonly Move[];
  /** A sentence on the downtime, the backup and the plugins. */
  readonly report: string;
}

/** What one kind of operation adds to a changeover. Each part runs inside a step, and may run again. */
export interface Change {
  readonly notices: Notices & { readonly kick: MessageKey };
  /** For the backup's label, such as "Before the wipe". */
  readonly backupLabel: string;
  /** Backups that must outlive the pruning. */
  readonly spared?: readonly string[];
  /** Runs once all is prepared, with the time at which the server goes down. */
  announce?(at: Date): Promise<void>;
  /** Runs while the game is down, so it must be quick. It may rewrite incoming files, and returns those that go. */
  outgoing(): Promise<readonly string[]>;
  /** Why the server that came up is not the one that was meant. A fault makes the operation go back. */
  fault(comparison: Comparison): Promise<string | undefined>;
}

/** Undefined for a server that does not answer, or has not finished its boot. */
export async function surveyIfUp({ game }: GameServer): Promise<Survey | undefined> {
  return (await game.isReady().catch(tolerate())) ? survey(game).catch(tolerate()) : undefined;
}

export function stoppedLoading({ before, after }: Comparison, removed: readonly string[] = []): string[] {
  const { plugins } = after;
  return plugins
    ? (before?.plugins ?? []).filter((name) => !plugins.includes(name) && !removed.includes(name))
    : [];
}
