import type { Actor } from "../../core/actor.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { CountdownDeps } from "../../orchestrator/countdown.ts";
import type { Operation, Workflow } from "../../orchestrator/operation.ts";
import { startWorkflow, stopWorkflow } from "../../orchestrator/power-workflows.ts";
import type { Access } from "../access/access.ts";
import { requireStoppable } from "./preconditions.ts";

export interface StopPlan {
  readonly server: string;
  readonly force: boolean;
}

export interface Begun {
  readonly server: GameServer;
  readonly operation: Operation;
}

/** Starts and stops servers. */
export class PowerSwitch {
  readonly #start: Workflow<Record<string, never>>;
  readonly #stop: Workflow<{ readonly force: boolean }>;

  constructor(private readonly deps: CountdownDeps & { readonly db: Db; readonly access: Access }) {
    this.#start = deps.operations.define(startWorkflow(deps));
    this.#stop = deps.operations.define(stopWorkflow(deps));
  }

  async start(actor: Actor, typed: string | undefined): Promise<Begun> {
    const { access, operations, db } = this.deps;
    const server = await access.pick(actor, "server.start", typed);
    return access.perform(actor, { permission: "server.start", server }, async () => {
      const supervisor = server.host?.supervisor;
      if (!supervisor) {
        throw new Refusal(
          "unsupported",
          `Garrison does not know how to start ${server.name}. Give it a host with a start script or a supervisor.`,
        );
      }
      await operations.requireIdle(server);
      if (server.rcon.state === "online" || (await supervisor.isRunning())) {
        throw new Refusal("conflict", `${server.name} is running already.`);
      }
      const operation = await db.transaction((tx) =>
        operations.begin(tx, this.#start, { server, input: {}, initiator: actor }),
      );
      return { server, operation };
    });
  }

  async planStop(
    actor: Actor,
    typed: string | undefined,
    force: boolean,
  ): Promise<{ plan: StopPlan; server: GameServer; players: number | undefined }> {
    const server = await this.deps.access.pick(actor, "server.stop", typed);
    await this.deps.operations.requireIdle(server);
    await requireStoppable(server, force);
    const info = await server.game.info().catch(tolerate());
    return { plan: { server: server.id, force }, server, players: info?.players };
  }

  async stop(actor: Actor, { server: id, force }: StopPlan): Promise<Begun> {
    const { access, operations, db } = this.deps;
    const server = await access.pick(actor, "server.stop", id);
    return access.perform(
      actor,
      { permission: "server.stop", server, detail: force ? "forced" : undefined },
      async () => {
        await operations.requireIdle(server);
        await requireStoppable(server, force);
        const order = { server, input: { force }, initiator: actor };
        return { server, operation: await db.transaction((tx) => operations.begin(tx, this.#stop, order)) };
      },
    );
  }
}
