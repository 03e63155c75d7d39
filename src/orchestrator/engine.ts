import { DBOS, type DLogger } from "@dbos-inc/dbos-sdk";
import type { Lease } from "../cluster/lease.ts";
import { type Clock, SECOND } from "../core/clock.ts";
import { reportUnexpected } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import { isRefusal } from "../core/refusal.ts";
import type { Db } from "../db/database.ts";
import type { Signals } from "../db/signals.ts";
import type { Fleet } from "../fleet/fleet.ts";
import type { StaffLog } from "../outbox/staff-log.ts";
import { Ended, type Ending, type Operation } from "./operation.ts";
import { OPERATIONS_SIGNAL, type Operations } from "./operations.ts";
import { StepRunner } from "./step-runner.ts";

interface EngineDeps {
  readonly databaseUrl: string;
  readonly db: Db;
  readonly lease: Lease;
  readonly staffLog: StaffLog;
  readonly operations: Operations;
  readonly signals: Signals;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
}

/** DBOS resumes only workflows of the same version and executor, so neither may ever change. */
const PINNED = { name: "garrison", applicationVersion: "1", executorID: "garrison", enablePatching: true };

const POLL = 5 * SECOND;

function adapt(log: Logger): DLogger {
  const at =
    (level: "debug" | "warn" | "error") =>
    (entry: unknown): void =>
      log[level](`Workflows: ${entry}`);
  return { debug: at("debug"), info: at("debug"), warn: at("warn"), error: at("error") };
}

/** Runs every recorded operation as a DBOS workflow. DBOS is global, so a process has one engine at a time. */
export class Engine {
  #running: { loop: Loop; steps: StepRunner; unsubscribe: () => void } | undefined;

  constructor(private readonly deps: EngineDeps) {}

  async start(): Promise<void> {
    const { databaseUrl, signals, log } = this.deps;
    const steps = new StepRunner(this.deps);
    const workflow = DBOS.registerWorkflow((id: number) => this.#run(id, steps), { name: "operation" });
    const loop = new Loop("Starting operations", this.deps, () => this.#launchNew(workflow));
    this.#running = { loop, steps, unsubscribe: signals.on(OPERATIONS_SIGNAL, () => loop.wake()) };
    DBOS.setConfig({
      ...PINNED,
      systemDatabaseUrl: databaseUrl,
      systemDatabasePoolSize: 5,
      // DBOS sets this in a way that makes its driver print a deprecation warning.
      systemDatabaseIdleTransactionTimeoutMs: 0,
      logger: adapt(log),
    });
    await DBOS.launch();
    loop.start();
  }

  async stop(): Promise<void> {
    this.#running?.unsubscribe();
    await this.#running?.loop.stop();
    await this.#running?.steps.stop();
    this.#running = undefined;
    await DBOS.shutdown({ deregister: true });
  }

  /** Also frees a server whose workflow has ended without saying so, which would otherwise stay locked for ever. */
  async #launchNew(workflow: (id: number) => Promise<void>): Promise<number> {
    const { operations } = this.deps;
    for (const operation of await operations.running()) {
      const known = await DBOS.getWorkflowStatus(operation.key);
      if (!known) {
        operations.events.emit("started", operation);
        await DBOS.startWorkflow(workflow, { workflowID: operation.key })(operation.id);
      } else if (known.status !== "PENDING" && known.status !== "ENQUEUED") {
        await operations.finish(
          operation.id,
          "unknown",
          `Its workflow ended as ${known.status}. Check the server.`,
        );
      }
    }
    return POLL;
  }

  async #run(id: number, steps: StepRunner): Promise<void> {
    const { operations, log } = this.deps;
    const operation = await steps.durably("load", () => operations.get(id));
    if (!operation) return;
    const [status, result] = await this.#play(operation, steps).catch((error: unknown): [Ending, string] => {
      if (error instanceof Ended) return [error.status, error.message];
      if (isRefusal(error)) return [error.code === "unknown_outcome" ? "unknown" : "failed", error.message];
      return ["failed", reportUnexpected(log, error, `Operation ${id}`)];
    });
    await steps.whileLeading();
    // This is no step of its own, so that it also works when the steps before it cannot be replayed.
    await operations
      .finish(id, status, result)
      .catch(() => steps.durably("finish", () => operations.finish(id, status, result)));
  }

  async #play(operation: Operation, steps: StepRunner): Promise<[Ending, string]> {
    const { operations, fleet } = this.deps;
    const workflow = operations.workflowOf(operation.kind);
    const server = fleet.find(operation.server);
    if (!workflow || !server)
      return ["failed", "Its server, or what it was to do, is no longer in the config."];
    const { id, kind, input, initiator, dueAt } = operation;
    const result = await workflow.run({
      ...{ id, kind, input, initiator, dueAt, server },
      reason: operation.reason ?? undefined,
      step: (name, label, act) => steps.step(operation, name, label, act),
    });
    return ["succeeded", result];
  }
}
