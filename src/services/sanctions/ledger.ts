import { and, eq, sql } from "drizzle-orm";
import { batchesOf } from "../../core/batches.ts";
import type { Db } from "../../db/database.ts";
import { cases, sanctionMarks } from "../../db/schema/cases.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Ban } from "../../games/game.ts";
import { among, endOf, inForce, type SanctionKind, standingOn } from "../cases/case.ts";
import type { Mark, Wanted } from "./plan.ts";

/** How a change stands on one server. `sent` is all that can be said of a game with no list to read back. */
export interface Outcome {
  readonly state: "confirmed" | "sent" | "pending" | "failed";
  readonly note?: string | undefined;
}

/** The rows about one kind of sanction on one server. Without ids, a read is of all players. */
export class Ledger {
  constructor(
    private readonly db: Db,
    readonly server: GameServer,
    readonly kind: SanctionKind,
  ) {}

  async wanted(now: Date, ids?: readonly string[]): Promise<Map<string, Wanted>> {
    const { id, playerId, playerName, reason, until } = cases;
    const rows = await this.db
      .select({ id, playerId, playerName, reason, until })
      .from(cases)
      .where(and(ids && among(playerId, ids), inForce(this.kind, now), standingOn([this.server])))
      .orderBy(id);
    const wanted = new Map<string, Wanted>();
    for (const row of rows) {
      const player = { id: row.playerId, name: row.playerName };
      const earlier = wanted.get(player.id);
      const longest =
        earlier && endOf(earlier) > endOf(row)
          ? earlier
          : { player, reason: row.reason, until: row.until ?? undefined };
      wanted.set(player.id, { ...longest, caseId: row.id });
    }
    return wanted;
  }

  async marks(ids?: readonly string[]): Promise<Map<string, Mark>> {
    const rows = await this.db.select().from(sanctionMarks).where(this.#rowsOf(ids));
    return new Map(rows.map((row) => [row.playerId, row]));
  }

  /** A mark that says nothing is removed. */
  async write(marks: readonly Mark[], tx: Db = this.db): Promise<void> {
    const isBlank = ({ held, sending, failure }: Mark): boolean => !held && !sending && failure === null;
    const blank = marks.filter(isBlank).map(({ playerId }) => playerId);
    if (blank.length > 0) await tx.delete(sanctionMarks).where(this.#rowsOf(blank));
    const { server, kind, playerId } = sanctionMarks;
    const rows = marks.flatMap((mark) =>
      isBlank(mark) ? [] : { ...mark, server: this.server.id, kind: this.kind },
    );
    for (const batch of batchesOf(rows, 1000)) {
      await tx
        .insert(sanctionMarks)
        .values(batch)
        .onConflictDoUpdate({
          target: [server, kind, playerId],
          set: {
            ...{ held: sql`excluded.held`, until: sql`excluded.until`, reason: sql`excluded.reason` },
            ...{
              caseId: sql`excluded.case_id`,
              sending: sql`excluded.sending`,
              failure: sql`excluded.failure`,
            },
          },
        });
    }
  }

  #rowsOf(ids: readonly string[] | undefined): ReturnType<typeof and> {
    const { server, kind, playerId } = sanctionMarks;
    return and(eq(server, this.server.id), eq(kind, this.kind), ids && among(playerId, ids));
  }
}

/** What a pass over a server found. */
export interface Pass {
  /** By player id, for those whom it could not bring to what is wanted. */
  readonly unsettled: ReadonlyMap<string, Outcome>;
  readonly wanted: ReadonlyMap<string, Wanted>;
  /** Why each change failed that had not failed in the same way before. */
  readonly newFailures: readonly string[];
  /** From a game that has a list: what it held at first, and the bans that the pass took off it or put on it. */
  readonly list?: { readonly found: readonly Ban[]; readonly changed: readonly Ban[] };
  /** It stopped early, to let other work in. */
  readonly unfinished?: boolean;
}

export function newFailuresIn(after: readonly Mark[], before: ReadonlyMap<string, Mark>): string[] {
  return after.flatMap(({ playerId, failure }) =>
    failure === null || failure === before.get(playerId)?.failure ? [] : `${playerId}: ${failure}`,
  );
}
