import type { Db } from "../../db/database.ts";

/** One feature's share of what is stored about a player. */
export interface PlayerDataPart {
  /** Its key in the export, and its name in the preview of an erasure, such as `kills`. */
  readonly name: string;
  /** The rows, as JSON can hold them. */
  export(db: Db, playerId: string): Promise<readonly unknown[]>;
  /** All parts are erased in one transaction, the last registered first. Without it, the part is kept. */
  erase?(tx: Db, playerId: string): Promise<unknown>;
}

/** Every feature that stores something about players registers it here, so that no export or erasure misses it. */
export class PlayerData {
  readonly #parts: PlayerDataPart[] = [];

  get parts(): readonly PlayerDataPart[] {
    return this.#parts;
  }

  register(...parts: PlayerDataPart[]): void {
    this.#parts.push(...parts);
  }
}
