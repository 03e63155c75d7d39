import type { LineEdits } from "../formats/line-settings.ts";
import type { Files } from "./files.ts";
import type { Limits } from "./limits.ts";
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

/** Which server a host is for. */
export interface Placed {
  readonly name: string;
  readonly rconPort: number;
}

/** What a hosting panel does in its own way. Every start through one is also an update. */
export interface Panel {
  /** A path among the host's files, written like `server.cfg`, that stands for the panel's start-up variables. */
  readonly startupFile: string;
  /** Those of some changes to convars that start-up variables decide. Refuses one that the panel could not take. */
  startupEdits(edits: LineEdits): Promise<LineEdits>;
  /** False if the owner has switched off SteamCMD's run before each start. */
  updatesAtStart(): Promise<boolean>;
  /** Has the panel make a backup of its own, unless it has one for this id. Returns a sentence on how that went. */
  backUp(id: string, signal: AbortSignal): Promise<string>;
}

/** The machine that a game server lives on. */
export interface Host {
  readonly directory: string;
  readonly limits: Limits;
  readonly files: Files;
  /** Undefined if the config says nothing of how the game is started. */
  readonly supervisor: Supervisor | undefined;
  /** Undefined for a host that cannot work on whole folders. It then has no updates, wipes or backups. */
  readonly toolbox: Toolbox | undefined;
  /** Garrison's own machine, which asks Steam for the latest build on behalf of a host that cannot. */
  readonly scout?: Toolbox;
  readonly panel?: Panel;
  /** Ends its connection, if it holds one. The next call opens another. */
  close?(): void;
  check(): Promise<void>;
}
