import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import type { Named } from "../../games/rust/events.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import type { Authority } from "../cases/authority.ts";
import type { PlayerDirectory } from "./directory.ts";
import type { PlayerData } from "./player-data.ts";
import type { PlayerLog } from "./player-log.ts";

export interface Erasure {
  readonly player: Named;
  /** The parts that hold anything, with their numbers of rows. */
  readonly parts: readonly { readonly name: string; readonly rows: number; readonly kept: boolean }[];
}

interface PrivacyDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly access: Access;
  readonly audit: Audit;
  readonly authority: Authority;
  readonly players: PlayerDirectory;
  readonly playerData: PlayerData;
  readonly playerLog: PlayerLog;
}

/** Exports and erases all that every feature stores about one player. */
export class Privacy {
  constructor(private readonly deps: PrivacyDeps) {}

  async export(actor: Actor, typed: string): Promise<{ player: Named; json: string }> {
    const { db, clock, access, audit, players } = this.deps;
    await access.requireEverywhere(actor, "players.export");
    const player = await players.resolve(typed);
    const parts = Object.fromEntries(await this.#rowsOf(player.id));
    await audit.record(db, { actor, action: "players.export", detail: player.id });
    return { player, json: JSON.stringify({ id: player.id, exportedAt: clock.now(), ...parts }, null, 2) };
  }

  async planErasure(actor: Actor, typed: string): Promise<Erasure> {
    const { access, authority, players, playerData } = this.deps;
    await access.requireEverywhere(actor, "players.erase");
    const player = await players.resolve(typed);
    await authority.requireSenior(actor, player, true);
    const rows = await this.#rowsOf(player.id);
    const parts = playerData.parts.map(({ name, erase }) => ({
      name,
      rows: rows.get(name)?.length ?? 0,
      kept: !erase,
    }));
    return { player, parts: parts.filter((part) => part.rows > 0) };
  }

  async erase(actor: Actor, playerId: string): Promise<void> {
    const { db, access, audit, playerData, playerLog } = this.deps;
    await access.requireEverywhere(actor, "players.erase");
    await playerLog.flush();
    await db.transaction(async (tx) => {
      for (const part of playerData.parts.toReversed()) await part.erase?.(tx, playerId);
      await audit.record(tx, { actor, action: "players.erase", detail: playerId });
    });
  }

  async #rowsOf(playerId: string): Promise<Map<string, readonly unknown[]>> {
    const { db, playerData, playerLog } = this.deps;
    await playerLog.flush();
    const rows = new Map<string, readonly unknown[]>();
    for (const part of playerData.parts) rows.set(part.name, await part.export(db, playerId));
    return rows;
  }
}
