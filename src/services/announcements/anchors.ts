import { and, desc, eq } from "drizzle-orm";
import { later } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { operations } from "../../db/schema/operations.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { anyOf, daily, once, type Recurrence } from "../../schedules/recurrence.ts";
import type { Seasons } from "../leaderboards/seasons.ts";
import type { WipeCalendar } from "../wipes/calendar.ts";
import type { Relative } from "./when.ts";

interface AnchorsDeps {
  readonly db: Db;
  readonly operations: Operations;
  readonly wipeCalendar: WipeCalendar;
  readonly seasons: Seasons;
}

/** Enough that a notice several wipes ahead still has three runs to show. */
const WIPES_AHEAD = 8;

function shifted({ rule, next }: Recurrence, ms: number): Recurrence {
  return {
    rule: `${ms} ms from ${rule}`,
    next(after) {
      const anchor = next(later(after, -ms));
      return anchor && later(anchor, ms);
    },
  };
}

/** Turns a time such as "1h before wipe" into instants, as far as they are known now. */
export class Anchors {
  constructor(private readonly deps: AnchorsDeps) {}

  /** A time before follows the plan. One after follows what has happened, since a wipe can be late or not come. */
  async runs(server: GameServer, relative: Relative): Promise<Recurrence> {
    if (relative.offsetMs < 0) return this.forecast(server, relative);
    return shifted(anyOf(await this.#last(server, relative)), relative.offsetMs);
  }

  /** When it will run if all goes to plan. */
  async forecast(server: GameServer, relative: Relative): Promise<Recurrence> {
    const parts = await Promise.all([
      this.#planned(server, relative),
      this.#ordered(server, relative),
      relative.offsetMs < 0 ? [] : this.#last(server, relative),
    ]);
    return shifted(anyOf(parts.flat()), relative.offsetMs);
  }

  async #planned(server: GameServer, { anchor }: Relative): Promise<Recurrence[]> {
    if (anchor === "restart") return [daily(server.config.restart.daily, server.timezone)];
    return (await this.deps.wipeCalendar.upcoming(server, WIPES_AHEAD)).map(({ at }) => once(at));
  }

  /** One that staff have begun by hand counts if its countdown was long enough for the notice. */
  async #ordered(server: GameServer, { anchor, offsetMs }: Relative): Promise<Recurrence[]> {
    const running = await this.deps.operations.runningOn(server);
    if (running?.kind !== anchor || running.initiator.kind === "system") return [];
    return later(running.dueAt, offsetMs) > running.startedAt ? [once(running.dueAt)] : [];
  }

  async #last(server: GameServer, { anchor }: Relative): Promise<Recurrence[]> {
    const { db, seasons } = this.deps;
    if (anchor === "wipe") {
      const season = await seasons.current(server);
      return season ? [once(season.openedAt)] : [];
    }
    const [restart] = await db
      .select({ at: operations.finishedAt })
      .from(operations)
      .where(
        and(
          eq(operations.server, server.id),
          eq(operations.kind, anchor),
          eq(operations.status, "succeeded"),
        ),
      )
      .orderBy(desc(operations.id))
      .limit(1);
    return restart?.at ? [once(restart.at)] : [];
  }
}
