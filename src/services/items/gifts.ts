import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listStacks, type Stack } from "../../games/rust/items/stack.ts";
import type { DirectNotices } from "../world/direct-notices.ts";
import type { Locker } from "./locker.ts";

/** Items that a player did not ask for, and so is told about. */
export class Gifts {
  constructor(private readonly deps: { readonly locker: Locker; readonly directNotices: DirectNotices }) {}

  async leave(tx: Db, server: GameServer, steamId: string, stacks: readonly Stack[]): Promise<void> {
    await this.deps.locker.deposit(tx, { server: server.id, steamId }, stacks);
    await this.deps.directNotices.send(tx, steamId, "items", "lockerFilled", {
      items: (words) => listStacks(stacks, words),
      server: server.name,
    });
  }
}
