import { dirname, resolve } from "node:path";
import { lt } from "drizzle-orm";
import { DAY, later } from "../../core/clock.ts";
import { eventPlayers, eventRuns as runRows } from "../../db/schema/events.ts";
import type { Foundation } from "../../foundation.ts";
import type { ItemServices } from "../items/index.ts";
import { Locker } from "../items/locker.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";
import type { Callers } from "../world/callers.ts";
import type { GameChat } from "../world/game-chat.ts";
import { rowsOfPlayer } from "../world/player-rows.ts";
import { EventChoices } from "./choices.ts";
import { EventLibrary } from "./library.ts";
import { Outcomes } from "./outcomes.ts";
import { EventRuns } from "./runs.ts";

export interface EventServices {
  readonly eventChoices: EventChoices;
  readonly eventLibrary: EventLibrary;
  readonly eventRuns: EventRuns;
}

interface Helpers {
  readonly callers: Callers;
  readonly gameChat: GameChat;
  readonly preferences: MemberPreferences;
}

/** Longer than any wipe. In a game without wipes, an event comes round again after this. */
const HISTORY = 180 * DAY;

export function eventServices(deps: Foundation & ModerationServices & ItemServices & Helpers): EventServices {
  const { db, config, environment, fleet, duties, scheduler, housekeeping, playerData } = deps;
  const folder = resolve(dirname(environment.configPath), config.events.folder);
  const eventLibrary = duties.add(new EventLibrary({ ...deps, folder }));
  const eventRuns = new EventRuns({ ...deps, eventLibrary });
  const outcomes = new Outcomes({ ...deps, locker: new Locker(deps) });

  duties.add({ start: () => outcomes.recover(), stop: () => undefined });
  for (const server of fleet.all)
    if (server.config.events.schedule.length > 0) scheduler.set(eventRuns.scheduleOf(server));
  housekeeping.add("old events", (now) => db.delete(runRows).where(lt(runRows.endsAt, later(now, -HISTORY))));
  playerData.register(rowsOfPlayer("eventChoices", eventPlayers));
  return { eventLibrary, eventRuns, eventChoices: new EventChoices({ ...deps, outcomes }) };
}
