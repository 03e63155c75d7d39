import type { Identity } from "../core/actor.ts";
import type { operationSteps, operations } from "../db/schema/operations.ts";
import type { GameServer } from "../fleet/game-server.ts";

export type Operation = typeof operations.$inferSelect;
export type StepRecord = typeof operationSteps.$inferSelect;
export type Ending = Exclude<Operation["status"], "running">;

/** Thrown by a step to end its operation without that being a failure. */
export class Ended extends Error {
  constructor(
    readonly status: "cancelled" | "missed",
    message: string,
  ) {
    super(message);
  }
}

export interface Step {
  /** Aborts when Garrison is stopping. The step then runs again at the next start. */
  readonly signal: AbortSignal;
  /** Whether an earlier try was cut off, possibly after it had acted. */
  readonly resumed: boolean;
  /** When the first try began. It was stored before that try did anything. */
  readonly startedAt: Date;
  /** Shown beside the step. The last note stays. */
  note(text: string): Promise<void>;
}

/** One operation, as its workflow sees it. */
export interface Run<Input> {
  readonly id: number;
  readonly kind: string;
  readonly server: GameServer;
  readonly input: Input;
  readonly initiator: Identity;
  readonly reason: string | undefined;
  readonly dueAt: Date;
  /**
   * Everything that looks at or changes the world goes in a step, with a name that is unique in the run. A step
   * that finished is never run again: its result, which must be JSON, is replayed. One that was cut off is run
   * again, so it looks before it acts.
   */
  step<Result>(name: string, label: string, act: (step: Step) => Promise<Result>): Promise<Result>;
}

/**
 * A kind of operation. Runs that are under way replay it after an upgrade, so a change to the order of its steps
 * goes behind `DBOS.patch`.
 */
export interface Workflow<Input> {
  readonly kind: string;
  /** A noun, such as "Restart". */
  readonly title: string;
  /** The action that its Cancel button runs, with the operation's id. */
  readonly cancelAction?: string;
  /** Returns the sentence that reports success. A refusal that it throws becomes the report of its failure. */
  run(run: Run<Input>): Promise<string>;
}

export interface OperationEvents {
  started: Operation;
  step: { readonly operation: Operation; readonly name: string; readonly phase: "before" | "after" };
  /** The countdown has reached one of its points. */
  tick: { readonly operationId: number; readonly server: string; readonly secondsLeft: number };
  cancelled: Operation;
  finished: Operation;
}
