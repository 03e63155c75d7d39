import { hostname } from "node:os";
import { dirname } from "node:path";
import type { REST } from "discord.js";
import type { Sql } from "postgres";
import { Lease } from "./cluster/lease.ts";
import { LeaseStore } from "./cluster/lease-store.ts";
import type { Environment } from "./config/environment.ts";
import type { Config } from "./config/schema.ts";
import type { Clock } from "./core/clock.ts";
import { Duties } from "./core/lifecycle.ts";
import type { Logger } from "./core/logger.ts";
import type { RunProgram } from "./core/programs.ts";
import type { Secrets } from "./core/secrets.ts";
import type { Database, Db } from "./db/database.ts";
import { Signals } from "./db/signals.ts";
import { createRest } from "./discord/rest.ts";
import { Fleet } from "./fleet/fleet.ts";
import { Messages } from "./messages/messages.ts";
import { Operations } from "./orchestrator/operations.ts";
import { RunningOperations } from "./orchestrator/running.ts";
import { pruneOutbox } from "./outbox/delivery.ts";
import { Outbox } from "./outbox/outbox.ts";
import { StaffLog } from "./outbox/staff-log.ts";
import { Housekeeping } from "./schedules/housekeeping.ts";
import { Scheduler } from "./schedules/scheduler.ts";
import { Access } from "./services/access/access.ts";
import { Audit } from "./services/audit/audit.ts";

/** What Garrison is given from outside. */
export interface Surroundings {
  readonly environment: Environment;
  readonly config: Config;
  readonly secrets: Secrets;
  readonly log: Logger;
  readonly clock: Clock;
  readonly run: RunProgram;
}

/** The mechanisms that all features share. Each service declares the few of them that it uses. */
export interface Foundation extends Surroundings {
  readonly db: Db;
  /** The driver under `db`, for a statement that is run often enough to be worth preparing. */
  readonly sql: Sql;
  readonly lease: Lease;
  readonly signals: Signals;
  /** Discord's REST API. Undefined without a token. Channel messages go through the outbox instead. */
  readonly rest: REST | undefined;
  readonly fleet: Fleet;
  readonly messages: Messages;
  readonly audit: Audit;
  readonly access: Access;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly scheduler: Scheduler;
  readonly housekeeping: Housekeeping;
  readonly operations: Operations;
  readonly running: RunningOperations;
  /** Features' background work, on the leading node. It starts before the servers are connected, and stops after they are not. */
  readonly duties: Duties;
}

export function layFoundation(surroundings: Surroundings, database: Database): Foundation {
  const { db, sql, embedded, leaseSql, client } = database;
  const { environment, config, secrets, log, clock, run } = surroundings;
  const signals = new Signals(sql, log);
  const name = environment.variables.GARRISON_NODE?.trim() || hostname();
  const lease = new Lease(name, embedded ? undefined : new LeaseStore(leaseSql, { name, client }), log);
  const fleet = new Fleet(config, {
    clock,
    log,
    run,
    lease,
    dataDir: environment.dataDir,
    base: dirname(environment.configPath),
  });
  const audit = new Audit({ db, clock, secrets, log });
  const outbox = new Outbox({ clock, secrets });
  const staffLog = new StaffLog({ outbox, log, channels: config.discord.channels });
  const operations = new Operations({ db, fleet, outbox, staffLog, secrets, clock, log });
  const housekeeping = new Housekeeping({ clock, log });
  housekeeping.add("delivered messages", (now) => pruneOutbox(db, now));
  return {
    ...surroundings,
    ...{ db, sql, lease, signals, fleet, audit, outbox, staffLog, operations, housekeeping },
    rest: createRest(environment),
    messages: new Messages(config.messages, config.language),
    access: new Access({ staff: config.staff, fleet, audit }),
    scheduler: new Scheduler({ db, clock, log }),
    running: new RunningOperations({ operations, signals, clock, log }),
    duties: new Duties(log),
  };
}
