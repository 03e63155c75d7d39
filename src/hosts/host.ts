import type { Files } from "./files.ts";
import type { Toolbox } from "./toolbox.ts";

export interface StopRequest {
  /** Asks the game to exit through its console. Resolves to whether it could be asked. */
  quit(): Promise<boolean>;
  /** How long the game may take before it is forced. */
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
}

/** Whatever starts and stops the game's process. Each call may be repeated after a crash. */
export interface Supervisor {
  /** Whether the game is running, or something that will run it. */
  isRunning(): Promise<boolean>;
  /** Resolves once the game is launched, which is long before it is ready. */
  start(): Promise<void>;
  /** Resolves once the game has exited and nothing will start it again. */
  stop(request: StopRequest): Promise<"exited" | "forced">;
  /** Tests what can be tested without touching the game. Refuses with the way to mend a fault. */
  check(): Promise<void>;
  /** Where to look when the game does not come up. */
  readonly logHint: string;
}

/** The machine that a game server lives on. */
export interface Host {
  readonly directory: string;
  readonly files: Files;
  /** Undefined if the config says nothing of how the game is started. */
  readonly supervisor: Supervisor | undefined;
  /** Undefined for a host that cannot work on whole folders. It then has no updates, wipes or backups. */
  readonly toolbox: Toolbox | undefined;
  check(): Promise<void>;
}
