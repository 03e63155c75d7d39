import { type Clock, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Backlog } from "../../db/backlog.ts";
import type { Db } from "../../db/database.ts";
import { rowsOf } from "../../db/rows.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { storable, truncate } from "../../formats/text.ts";
import { queueLines } from "../announcements/line-queue.ts";
import { ledgerOf } from "../leaderboards/periods.ts";
import type { Seasons } from "../leaderboards/seasons.ts";
import { DEATH_COLUMNS, storeDeaths } from "../leaderboards/tallies.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Death, KillFeed } from "./kill-feed.ts";

interface DeathLogDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly log: Logger;
  readonly gameEvents: GameEvents;
  readonly seasons: Seasons;
  readonly killFeed: KillFeed;
}

async function write(
  tx: Db,
  batch: readonly Death[],
  { clock, seasons, killFeed }: DeathLogDeps,
): Promise<void> {
  const wipes = new Map<GameServer, Date | undefined>();
  for (const { server } of batch)
    if (!wipes.has(server)) wipes.set(server, (await seasons.current(server, tx))?.wipedAt);
  const rows = batch.map(({ at, server, victim, killer, kind, cause }) => ({
    ...{ at, kind, server: server.id, victim: victim.id, killer: killer?.id },
    cause: killer ? undefined : storable(truncate(cause, 100)),
    week: ledgerOf(server, "week", at, undefined).since,
    // The game's own word comes first: the season follows a new world a moment later.
    wipe: ledgerOf(server, "wipe", at, server.game.lastInfo?.wipedAt ?? wipes.get(server)).since,
  }));
  const now = clock.now();
  const lines = await Promise.all(batch.map((death) => killFeed.linesOf(death, now)));

  await storeDeaths(tx, rowsOf(rows, DEATH_COLUMNS));
  await queueLines(tx, lines.flat());
}

/** Stores each death, its totals and its lines in the feed together. The pause keeps a raid within Discord's limits. */
export function deathLog(deps: DeathLogDeps): Backlog<Death> {
  const backlog = new Backlog<Death>(
    { name: "deaths", gatherMs: 1.5 * SECOND, write: (tx, batch) => write(tx, batch, deps) },
    deps,
  );
  deps.gameEvents.on("death", (death) => backlog.add(death));
  return backlog;
}
