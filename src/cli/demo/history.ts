import { DAY, HOUR, later, MINUTE } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { rowsOf } from "../../db/rows.ts";
import { seasons } from "../../db/schema/leaderboards.ts";
import { playerSessions, players } from "../../db/schema/players.ts";
import { serverBoots } from "../../db/schema/samples.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { CROWD } from "../../practice/modules/crowd.ts";
import { type Reading, storeReadings } from "../../services/charts/samples.ts";
import { weekOf } from "../../services/leaderboards/periods.ts";
import { DEATH_COLUMNS, storeDeaths } from "../../services/leaderboards/tallies.ts";

export interface Past {
  readonly server: GameServer;
  readonly now: Date;
  readonly wipedAt: Date;
}

const LENGTH = 8 * DAY;
const STEP = 5 * MINUTE;
const WIPE_EVERY = 7 * DAY;
/** How long ago the server came back from its one crash, and how long that kept it down. */
const OUTAGE = { endedAgo: 47 * HOUR, length: 3 * HOUR };
const DEATHS = 900;

/** Looks like chance, and is the same in every demo. From 0 to 1. */
export function scatter(seed: number): number {
  return Math.abs(Math.sin(seed * 12.9898) * 43_758.5453) % 1;
}

/** The demo's server restarts at 04:00 UTC. */
function sinceRestart(at: Date): number {
  return (at.getTime() - 4 * HOUR) % DAY;
}

/** The crowd swells each evening and thins as a wipe ages. In its last hours it meets the practice server's own. */
function readingAt(ago: number, { server, now, wipedAt }: Past): Reading {
  const at = later(now, -ago);
  const age = (at.getTime() - wipedAt.getTime() + 2 * WIPE_EVERY) % WIPE_EVERY;
  const tide = Math.sin((Math.PI * (sinceRestart(at) - 3 * HOUR)) / DAY) ** 2;
  const ripple = 1 + 0.07 * Math.sin(ago / HOUR) + 0.06 * (scatter(ago / STEP) - 0.5);
  const interest = Math.exp(-age / (5 * DAY));
  const crowd = Math.min(100, (14 + 94 * tide) * interest * ripple);
  const live = server.game.lastInfo?.players ?? 0;
  const playing = Math.round(live + (crowd - live) * Math.min(1, ago / (8 * HOUR)));
  const entities = 54_000 + 36_000 * (1 - Math.exp(-age / (3 * DAY)));
  const memoryMb = 2200 + 14 * playing + (700 * sinceRestart(at)) / DAY;
  return {
    server: server.id,
    at,
    players: playing,
    entities,
    memoryMb,
    frameRate: (228 - 1.5 * playing) * (2 - ripple),
  };
}

async function recordHealth(db: Db, past: Past): Promise<void> {
  const { server, now, wipedAt } = past;
  const moments = Array.from({ length: LENGTH / STEP }, (_, index) => (index + 1) * STEP);
  const up = moments.filter((ago) => ago < OUTAGE.endedAgo || ago > OUTAGE.endedAgo + OUTAGE.length);
  await storeReadings(
    db,
    up.map((ago) => readingAt(ago, past)),
  );
  const dailies = Array.from({ length: LENGTH / DAY }, (_, index) =>
    later(now, -sinceRestart(now) - index * DAY),
  );
  const boots = [...dailies, later(now, -OUTAGE.endedAgo)];
  await db
    .insert(serverBoots)
    .values(boots.map((at) => ({ server: server.id, at })))
    .onConflictDoNothing();
  const before = later(wipedAt, -WIPE_EVERY);
  await db.insert(seasons).values({ server: server.id, wipedAt: before, openedAt: before, endedAt: wipedAt });
}

async function recordFights(db: Db, { server, now, wipedAt }: Past): Promise<void> {
  const known = CROWD.map(({ id, name }) => ({ id, name, firstSeenAt: wipedAt, lastSeenAt: now }));
  await db.insert(players).values(known).onConflictDoNothing();
  await db.insert(playerSessions).values(
    CROWD.map(({ id }, index) => ({
      playerId: id,
      server: server.id,
      startedAt: later(now, -(4 + 40 * scatter(index + 1)) * HOUR),
      endedAt: later(now, -STEP),
    })),
  );
  const someone = (chance: number): string | undefined => CROWD[Math.floor(chance * CROWD.length)]?.id;
  const deaths = Array.from({ length: DEATHS }, (_, index) => {
    const at = later(wipedAt, ((now.getTime() - wipedAt.getTime()) * index) / DEATHS);
    const [victim, killer] = [someone(scatter(index + 0.25)), someone(scatter(index + 0.5) ** 1.8)];
    const how = victim === killer ? { kind: "suicide", cause: "Suicide" } : { kind: "player", killer };
    return { at, server: server.id, victim, ...how, week: weekOf(at, server.timezone).since, wipe: wipedAt };
  });
  await storeDeaths(db, rowsOf(deaths, DEATH_COLUMNS));
}

/** Gives the practice server a simulated week, so that charts and leaderboards have something to show. */
export async function recordPast(db: Db, past: Past): Promise<void> {
  await recordHealth(db, past);
  await recordFights(db, past);
}
