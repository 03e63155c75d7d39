import { later } from "../../core/clock.ts";
import { Emitter } from "../../core/emitter.ts";
import type { Foundation } from "../../foundation.ts";
import { Riders } from "../../orchestrator/riders.ts";
import { Http } from "../../sources/http.ts";
import { Latest } from "../../sources/latest.ts";
import { Backups } from "../backups/backups.ts";
import { History } from "../history/history.ts";
import type { ServerServices } from "../servers/index.ts";
import { AutoUpdates } from "../updates/auto-updates.ts";
import { Checker } from "../updates/checker.ts";
import { Updates } from "../updates/updates.ts";
import { Watchdog } from "../watchdog/watchdog.ts";
import { Approvals } from "../wipes/approvals.ts";
import { WipeCalendar } from "../wipes/calendar.ts";
import { CallOffs } from "../wipes/call-offs.ts";
import type { WipeEvents } from "../wipes/events.ts";
import { MapVotes } from "../wipes/map-votes.ts";
import { WipeNotices } from "../wipes/notices.ts";
import { WipePlanner } from "../wipes/planner.ts";
import { WipeDates } from "../wipes/wipe-dates.ts";
import { WipeDay } from "../wipes/wipe-day.ts";
import { WipeTimer } from "../wipes/wipe-timer.ts";
import { type WipeOrder, Wipes } from "../wipes/wipes.ts";
import { WorldLog } from "../wipes/world-log.ts";
import { pruneSetAside } from "./set-aside.ts";

export interface MaintenanceServices {
  /** Shared, so that one feature's requests respect the pause that a source asked of another. */
  readonly http: Http;
  readonly updateRiders: Riders;
  readonly wipeCalendar: WipeCalendar;
  readonly wipeEvents: Emitter<WipeEvents>;
  readonly wipeDates: WipeDates;
  readonly wipeCallOffs: CallOffs;
  readonly wipes: Wipes;
  readonly mapVotes: MapVotes;
  readonly updates: Updates;
  readonly backups: Backups;
  readonly operationHistory: History;
}

export function maintenanceServices(foundation: Foundation & ServerServices): MaintenanceServices {
  const { config, clock, duties, housekeeping, environment } = foundation;
  const [http, riders] = [new Http(foundation), new Riders()];
  const latest = new Latest({ http, clock, sources: config.sources });
  const wipeCalendar = new WipeCalendar(foundation);
  const base = {
    ...foundation,
    latest,
    riders,
    checker: new Checker({ latest, clock, wipeCalendar, configPath: environment.configPath }),
    notices: new WipeNotices(foundation),
    approvals: new Approvals<WipeOrder>(foundation),
    wipeCalendar,
    wipeEvents: new Emitter<WipeEvents>(foundation.log),
  };
  const voting = { ...base, mapVotes: new MapVotes(base) };
  const deps = { ...voting, worlds: new WorldLog(voting), planner: new WipePlanner(voting) };
  const [wipes, updates] = [new Wipes(deps), new Updates(deps)];

  duties.add(new WipeTimer(deps));
  duties.add(new WipeDay({ ...deps, wipes }));
  duties.add(new AutoUpdates({ ...deps, updates }));
  duties.add(new Watchdog(deps));
  housekeeping.add("files that were set aside", (now) =>
    pruneSetAside(deps, later(now, -config.operations.keepSetAside)),
  );
  return {
    ...{ http, wipes, updates, updateRiders: riders },
    wipeCalendar,
    wipeEvents: deps.wipeEvents,
    mapVotes: deps.mapVotes,
    wipeDates: new WipeDates(deps),
    wipeCallOffs: new CallOffs(deps),
    backups: new Backups(deps),
    operationHistory: new History({ ...deps, webhook: config.operations.webhook }),
  };
}
