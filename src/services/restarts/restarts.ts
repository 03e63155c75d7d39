import { type Actor, SYSTEM } from "../../core/actor.ts";
import { later, SECOND } from "../../core/clock.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { CountdownDeps } from "../../orchestrator/countdown.ts";
import type { Operation, Workflow } from "../../orchestrator/operation.ts";
import { type RestartInput, restartWorkflow } from "../../orchestrator/power-workflows.ts";
import { instantOfMoment, type Moment, parseMoment } from "../../schedules/moment.ts";
import { daily, type Recurrence } from "../../schedules/recurrence.ts";
import type { Scheduler } from "../../schedules/scheduler.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import { cancelCountdown } from "../history/kinds.ts";
import type { Begun } from "../servers/power-switch.ts";
import { requireStoppable } from "../servers/preconditions.ts";
import { type DailyRestartDeps, dailyRestart, requireNoOwnRestart } from "./daily-restarts.ts";
import { Rivals } from "./rivals.ts";

export interface RestartRequest {
  readonly server?: string | undefined;
  /** A delay or a clock time. The default is the server's countdown. */
  readonly in?: string | undefined;
  readonly reason?: string | undefined;
  readonly force?: boolean | undefined;
}

export interface RestartPlan {
  readonly server: string;
  readonly moment: Moment;
  readonly reason: string | undefined;
  readonly force: boolean;
}

export interface RestartStatus {
  readonly server: GameServer;
  readonly restart: Operation | undefined;
  readonly restartingByItself: boolean;
  readonly nextDaily: Date | undefined;
}

interface RestartsDeps extends CountdownDeps, Omit<DailyRestartDeps, "rivals"> {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly scheduler: Scheduler;
}

export class Restarts {
  readonly rivals: Rivals;
  readonly #workflow: Workflow<RestartInput>;
  readonly #daily = new Map<GameServer, { readonly recurrence: Recurrence; next?: Date | undefined }>();

  constructor(private readonly deps: RestartsDeps) {
    this.rivals = new Rivals(deps);
    this.#workflow = deps.operations.define(restartWorkflow(deps));
    for (const server of deps.fleet.all.filter(({ config }) => config.restart.daily.length > 0)) {
      const recurrence = daily(server.config.restart.daily, server.timezone);
      this.#daily.set(server, { recurrence });
      this.rivals.watch(server);
      deps.scheduler.set(dailyRestart(server, recurrence, this.#workflow, { ...deps, rivals: this.rivals }));
    }
  }

  nextDaily(server: GameServer): Date | undefined {
    const times = this.#daily.get(server);
    const now = this.deps.clock.now();
    if (times && !(times.next && times.next > now)) times.next = times.recurrence.next(now);
    return times?.next;
  }

  async plan(
    actor: Actor,
    request: RestartRequest,
  ): Promise<{ plan: RestartPlan; server: GameServer; players: number | undefined }> {
    const { access, clock } = this.deps;
    const server = await access.pick(actor, "restart.start", request.server);
    const { reason, force = false } = request;
    const moment =
      request.in === undefined
        ? { inMs: server.config.restart.countdown }
        : parseMoment(request.in, clock.now(), server.timezone);
    const info = await server.game.info(5 * SECOND).catch(tolerate());
    await this.#requireRestartable(server, force);
    return { plan: { server: server.id, moment, reason, force }, server, players: info?.players };
  }

  async begin(actor: Actor, { server: id, moment, reason, force }: RestartPlan): Promise<Begun> {
    const { access, operations, clock, db } = this.deps;
    const server = await access.pick(actor, "restart.start", id);
    return access.perform(actor, { permission: "restart.start", server, detail: reason }, async () => {
      await this.#requireRestartable(server, force);
      const input = { cause: "command", force } as const;
      const order = { server, input, initiator: actor, reason, dueAt: instantOfMoment(moment, clock.now()) };
      return { server, operation: await db.transaction((tx) => operations.begin(tx, this.#workflow, order)) };
    });
  }

  /** Cancels Garrison's countdown and the game's own, whichever are running. */
  async cancel(actor: Actor, typed: string | undefined): Promise<GameServer> {
    const server = await this.deps.access.pick(actor, "restart.cancel", typed);
    await this.deps.access.perform(actor, { permission: "restart.cancel", server }, async () => {
      await server.game.info(5 * SECOND).catch(tolerate());
      const own = server.game.restartingByItself;
      if (own) await server.game.cancelOwnRestart();
      const restart = await this.#restartOn(server);
      if (restart) await cancelCountdown(this.deps, restart, actor);
      else if (!own) throw new Refusal("not_found", `${server.name} is not counting down to a restart.`);
    });
    return server;
  }

  /** For a button, which must not cancel a later restart than the one that it stands under. */
  async cancelOperation(actor: Actor, id: number): Promise<GameServer> {
    const { access, operations } = this.deps;
    const restart = await operations.get(id);
    if (restart?.kind !== this.#workflow.kind) throw new Refusal("not_found", "There is no such restart.");
    const server = await access.pick(actor, "restart.cancel", restart.server);
    await access.perform(actor, { permission: "restart.cancel", server }, () =>
      cancelCountdown(this.deps, restart, actor),
    );
    return server;
  }

  async status(actor: Actor, typed: string | undefined): Promise<RestartStatus[]> {
    const servers = await this.deps.access.pickMany(actor, "restart.status", typed ?? ALL_SERVERS);
    const restarts = (await this.deps.operations.running()).filter(
      ({ kind }) => kind === this.#workflow.kind,
    );
    return servers.map((server) => ({
      server,
      restart: restarts.find((restart) => restart.server === server.id),
      restartingByItself: server.game.restartingByItself,
      nextDaily: this.nextDaily(server),
    }));
  }

  /** For a server whose own start updates it. */
  async beginForFramework(server: GameServer, key: string): Promise<void> {
    const { operations, clock, db } = this.deps;
    await this.#requireRestartable(server, false);
    const dueAt = later(clock.now(), server.config.restart.countdown);
    const order = {
      server,
      key,
      dueAt,
      initiator: SYSTEM,
      input: { cause: "framework", force: false },
    } as const;
    await db.transaction((tx) => operations.begin(tx, this.#workflow, order));
  }

  async #restartOn(server: GameServer): Promise<Operation | undefined> {
    const running = await this.deps.operations.runningOn(server);
    return running?.kind === this.#workflow.kind ? running : undefined;
  }

  async #requireRestartable(server: GameServer, force: boolean): Promise<void> {
    await this.deps.operations.requireIdle(server);
    requireNoOwnRestart(server);
    await requireStoppable(server, force);
  }
}
