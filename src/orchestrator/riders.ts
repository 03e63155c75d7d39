import type { GameServer } from "../fleet/game-server.ts";

export interface RiderFile {
  /** From the server's folder, such as `oxide/plugins/Kits.cs`. */
  readonly path: string;
  readonly data: Buffer;
  /** For the report, such as "Kits 4.4.1 to 4.4.2". */
  readonly label: string;
}

/** Files that go in with a server's update, share its downtime, and go back with it if it fails. */
export interface Rider {
  /** A noun for the report, such as "Plugins". */
  readonly name: string;
  /** Runs while players play, and again after a crash. A refusal is reported, and the update goes on without it. */
  collect(server: GameServer, signal: AbortSignal): Promise<readonly RiderFile[]>;
}

export class Riders {
  readonly all: Rider[] = [];

  add(rider: Rider): void {
    this.all.push(rider);
  }
}
