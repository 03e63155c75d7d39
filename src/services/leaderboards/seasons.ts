import { and, between, eq, isNull } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { seasons } from "../../db/schema/leaderboards.ts";
import type { GameServer } from "../../fleet/game-server.ts";

export type Season = typeof seasons.$inferSelect;

export const SEASON_SIGNAL = "seasons";

/** The wipes that each server has been through, whoever wiped it. */
export class Seasons {
  constructor(private readonly deps: { readonly db: Db }) {}

  /** Undefined for a game that does not say when its world was made. */
  async current({ id }: Pick<GameServer, "id">, tx = this.deps.db): Promise<Season | undefined> {
    const [season] = await tx
      .select()
      .from(seasons)
      .where(and(eq(seasons.server, id), isNull(seasons.endedAt)));
    return season;
  }

  async wipesBetween({ id }: GameServer, from: Date, to: Date): Promise<Date[]> {
    const rows = await this.deps.db
      .select()
      .from(seasons)
      .where(and(eq(seasons.server, id), between(seasons.wipedAt, from, to)));
    return rows.map(({ wipedAt }) => wipedAt);
  }

  /** Makes a world the current one. A world that is back after an undo takes up its season again. */
  async enter(tx: Db, server: string, wipedAt: Date, now: Date): Promise<void> {
    const ended = await tx
      .update(seasons)
      .set({ endedAt: now })
      .where(and(eq(seasons.server, server), isNull(seasons.endedAt)))
      .returning();
    await tx
      .insert(seasons)
      .values({ server, wipedAt, openedAt: ended.length > 0 ? now : wipedAt })
      .onConflictDoUpdate({ target: [seasons.server, seasons.wipedAt], set: { endedAt: null } });
  }
}
