import { Emitter } from "../../core/emitter.ts";
import type { Foundation } from "../../foundation.ts";
import { Riders } from "../../orchestrator/riders.ts";
import { Http } from "../../sources/http.ts";
import type { ServerServices } from "../servers/index.ts";
import { WipeCalendar } from "../wipes/calendar.ts";
import type { WipeEvents } from "../wipes/events.ts";

export interface MaintenanceServices {
  /** Shared, so that one feature's requests respect the pause that a source asked of another. */
  readonly http: Http;
  readonly updateRiders: Riders;
  readonly wipeCalendar: WipeCalendar;
  readonly wipeEvents: Emitter<WipeEvents>;
}

export function maintenanceServices(deps: Foundation & ServerServices): MaintenanceServices {
  return {
    http: new Http(deps),
    updateRiders: new Riders(),
    wipeCalendar: new WipeCalendar(deps),
    wipeEvents: new Emitter(deps.log),
  };
}
