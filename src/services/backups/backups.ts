import { type Actor, SYSTEM } from "../../core/actor.ts";
import { HOUR } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { truncate } from "../../formats/text.ts";
import { type BackupPart, type Difference, Restoring } from "../../orchestrator/backup/restoring.ts";
import { type Backup, BackupStore } from "../../orchestrator/backup/store.ts";
import {
  type BackupInput,
  backupWorkflow,
  type RestoreInput,
  requireLoadable,
  restoreWorkflow,
} from "../../orchestrator/backup/workflows.ts";
import { siteOf, supervisorOf } from "../../orchestrator/changeover/site.ts";
import type { Workflow } from "../../orchestrator/operation.ts";
import type { WipeDeps } from "../../orchestrator/wipe/wiping.ts";
import type { Moment } from "../../schedules/moment.ts";
import { daily } from "../../schedules/recurrence.ts";
import type { Schedule, Scheduler } from "../../schedules/scheduler.ts";
import type { Access } from "../access/access.ts";
import { momentFor, timingOf } from "../maintenance/timing.ts";
import type { Begun } from "../servers/power-switch.ts";

export interface RestoreRequest {
  readonly server?: string | undefined;
  readonly backup: string;
  readonly part?: BackupPart | undefined;
  readonly in?: string | undefined;
}

export interface RestorePlan {
  readonly server: string;
  readonly backup: string;
  readonly part: BackupPart;
  readonly moment: Moment;
}

interface BackupsDeps extends WipeDeps {
  readonly fleet: Fleet;
  readonly access: Access;
  readonly scheduler: Scheduler;
}

export class Backups {
  readonly #backup: Workflow<BackupInput>;
  readonly #restore: Workflow<RestoreInput>;

  constructor(private readonly deps: BackupsDeps) {
    this.#backup = deps.operations.define(backupWorkflow(deps));
    this.#restore = deps.operations.define(restoreWorkflow(deps));
    for (const server of deps.fleet.all)
      if (server.config.backups.daily.length > 0) deps.scheduler.set(this.#daily(server));
  }

  async create(actor: Actor, typed: string | undefined, label: string | undefined): Promise<Begun> {
    const { access, operations, db } = this.deps;
    const server = await access.pick(actor, "backup.create", typed);
    return access.perform(actor, { permission: "backup.create", server, detail: label }, async () => {
      siteOf(server);
      const order = { server, initiator: actor, reason: label, input: { cause: "command" } } as const;
      return { server, operation: await db.transaction((tx) => operations.begin(tx, this.#backup, order)) };
    });
  }

  async list(actor: Actor, typed: string | undefined): Promise<{ server: GameServer; backups: Backup[] }> {
    const server = await this.deps.access.pick(actor, "backup.list", typed);
    return { server, backups: await new BackupStore(siteOf(server)).list() };
  }

  async planRestore(
    actor: Actor,
    request: RestoreRequest,
  ): Promise<{ plan: RestorePlan; server: GameServer; backup: Backup; difference: Difference }> {
    const { access, operations, clock } = this.deps;
    const { part = "all" } = request;
    const server = await access.pick(actor, "backup.restore", request.server);
    const site = siteOf(server);
    supervisorOf(server);
    await operations.requireIdle(server);
    const store = new BackupStore(site);
    const backup =
      request.backup.toLowerCase() === "latest" ? (await store.list())[0] : await store.find(request.backup);
    if (!backup)
      throw new Refusal(
        "not_found",
        `${server.name} has no backup "${truncate(request.backup, 40)}". See /backup list.`,
      );
    requireLoadable(backup, part, server.game.lastInfo?.protocol);
    const plan = {
      server: server.id,
      backup: backup.id,
      part,
      moment: momentFor(server, request.in, clock.now()),
    };
    return { plan, server, backup, difference: await new Restoring(site, backup.id, part).difference() };
  }

  async restore(actor: Actor, { server: id, backup, part, moment }: RestorePlan): Promise<Begun> {
    const { access, operations, clock, db } = this.deps;
    const server = await access.pick(actor, "backup.restore", id);
    return access.perform(
      actor,
      { permission: "backup.restore", server, detail: `${backup}, ${part}` },
      async () => {
        const { dueAt, warningMs } = timingOf(server, moment, clock.now());
        const order = { server, initiator: actor, dueAt, input: { backup, part, warningMs } };
        return {
          server,
          operation: await db.transaction((tx) => operations.begin(tx, this.#restore, order)),
        };
      },
    );
  }

  #daily(server: GameServer): Schedule {
    const { operations, staffLog } = this.deps;
    const id = `backup:${server.id}`;
    const report = (tx: Db, fate: string, text: string): Promise<void> =>
      staffLog.alert(tx, { server, title: `Daily backup of ${server.name}: ${fate}`, text });
    return {
      id,
      recurrence: daily(server.config.backups.daily, server.timezone),
      graceMs: 6 * HOUR,
      run: async (tx, at) => {
        try {
          siteOf(server);
          await operations.begin(tx, this.#backup, {
            server,
            initiator: SYSTEM,
            input: { cause: "daily" },
            key: `${id}@${at.toISOString()}`,
          });
        } catch (error) {
          if (!isRefusal(error)) throw error;
          if (error.code !== "duplicate") await report(tx, "skipped", error.message);
        }
      },
      missed: (tx) => report(tx, "missed", "Garrison was not running when it was due."),
    };
  }
}
