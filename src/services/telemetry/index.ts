import type { Foundation } from "../../foundation.ts";
import { Metrics } from "../metrics/metrics.ts";
import { ErrorWatch } from "./analysis/error-watch.ts";
import { Errors } from "./analysis/errors.ts";
import { Exports } from "./analysis/export.ts";
import { Reader } from "./analysis/reader.ts";
import { Reports } from "./analysis/reports.ts";
import { Search } from "./analysis/search.ts";
import { Applicants } from "./applicants.ts";
import { Forwarder } from "./forwarder.ts";
import { Intake } from "./intake/intake.ts";
import { EventStore } from "./store/event-store.ts";
import { Quarantine } from "./store/quarantine.ts";
import { applyRetention } from "./store/retention.ts";
import { Rollups } from "./store/rollups.ts";
import { Upkeep } from "./store/upkeep.ts";

export interface TelemetryServices {
  readonly metrics: Metrics;
  readonly telemetry: {
    readonly applicants: Applicants;
    readonly intake: Intake;
    readonly reports: Reports;
    readonly errors: Errors;
    readonly search: Search;
    readonly exports: Exports;
    readonly quarantine: Quarantine;
    readonly upkeep: Upkeep;
  };
}

export function telemetryServices(foundation: Foundation): TelemetryServices {
  const { config, db, duties, housekeeping } = foundation;
  const applicants = new Applicants(config.telemetry);
  const base = { ...foundation, applicants, store: new EventStore(foundation) };
  const watch = new ErrorWatch({ ...base, channels: config.discord.channels });
  const rollups = new Rollups({ ...base, watch });
  const deps = { ...base, rollups, reader: new Reader({ ...base, rollups }) };
  const intake = new Intake(deps);

  if (applicants.all.length > 0) duties.add(rollups.loop);
  for (const applicant of applicants.all) {
    housekeeping.add(`old telemetry of ${applicant.name}`, (now) => applyRetention(db, applicant, now));
    if (applicant.posthog) duties.add(new Forwarder(applicant, applicant.posthog, deps));
  }
  return {
    metrics: new Metrics({ ...foundation, intake }),
    telemetry: {
      ...{ applicants, intake },
      reports: new Reports(deps),
      errors: new Errors(deps),
      search: new Search(deps),
      exports: new Exports(deps),
      quarantine: new Quarantine(deps),
      upkeep: new Upkeep(deps),
    },
  };
}
