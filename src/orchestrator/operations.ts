import { randomUUID } from "node:crypto";
import { and, eq, isNull } from "drizzle-orm";
import { type Identity, identityOf } from "../core/actor.ts";
import type { Clock } from "../core/clock.ts";
import { Emitter } from "../core/emitter.ts";
import type { Logger } from "../core/logger.ts";
import { Refusal } from "../core/refusal.ts";
import type { Secrets } from "../core/secrets.ts";
import { type Db, onlyRow } from "../db/database.ts";
import { operationSteps, operations } from "../db/schema/operations.ts";
import { signal } from "../db/signals.ts";
import type { Fleet } from "../fleet/fleet.ts";
import type { GameServer } from "../fleet/game-server.ts";
import { storable } from "../formats/text.ts";
import type { Outbox } from "../outbox/outbox.ts";
import type { StaffLog } from "../outbox/staff-log.ts";
import {
  Ended,
  type Ending,
  type Operation,
  type OperationEvents,
  type StepRecord,
  type Workflow,
} from "./operation.ts";
import { headline, progressMessage } from "./progress.ts";

export const OPERATIONS_SIGNAL = "operations";

export interface Order<Input> {
  readonly server: GameServer;
  readonly input: Input;
  readonly initiator: Identity;
  readonly reason?: string | undefined;
  /** When its countdown ends. Only an operation with a countdown can be cancelled. */
  readonly dueAt?: Date | undefined;
  /** For a scheduled run: its schedule and its instant. */
  readonly key?: string | undefined;
}

interface OperationsDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly secrets: Secrets;
  readonly clock: Clock;
  readonly log: Logger;
}

type Witness = (tx: Db, operation: Operation) => Promise<void>;

/** From the game's exit to its launch, nothing waits for the staff log. The next step brings it up to date. */
const DOWNTIME_STEPS = ["stop", "settle", "swap", "start"];

const isRunning = eq(operations.status, "running");

/** The record of operations, which is also each server's lock. The engine runs what is recorded here. */
export class Operations {
  readonly events: Emitter<OperationEvents>;
  readonly #workflows = new Map<string, Workflow<unknown>>();
  readonly #witnesses: Witness[] = [];

  constructor(private readonly deps: OperationsDeps) {
    this.events = new Emitter(deps.log);
  }

  define<Input>(workflow: Workflow<Input>): Workflow<Input> {
    this.#workflows.set(workflow.kind, workflow);
    return workflow;
  }

  /** `witness` runs in the transaction that begins an operation, and in the one that ends it. */
  witnessedBy(witness: Witness): void {
    this.#witnesses.push(witness);
  }

  workflowOf(kind: string): Workflow<unknown> | undefined {
    return this.#workflows.get(kind);
  }

  titleOf(kind: string): string {
    return this.workflowOf(kind)?.title ?? kind;
  }

  /** The operation starts when `tx` commits. A refusal leaves the transaction usable. */
  async begin<Input>(tx: Db, { kind }: Workflow<Input>, order: Order<Input>): Promise<Operation> {
    const { server, dueAt, key = randomUUID() } = order;
    const now = this.deps.clock.now();
    const [operation] = await tx
      .insert(operations)
      .values({
        key,
        kind,
        server: server.id,
        initiator: identityOf(order.initiator),
        reason: order.reason && this.#clean(order.reason),
        input: order.input,
        status: "running",
        cancellable: dueAt !== undefined,
        dueAt: dueAt ?? now,
        startedAt: now,
      })
      .onConflictDoNothing()
      .returning();
    if (!operation) {
      await this.requireIdle(server, tx);
      throw new Refusal("duplicate", `This ${this.titleOf(kind).toLowerCase()} has been run already.`);
    }
    await this.publish(tx, operation.id);
    for (const witness of this.#witnesses) await witness(tx, operation);
    await signal(tx, OPERATIONS_SIGNAL);
    return operation;
  }

  async requireIdle(server: GameServer, tx = this.deps.db): Promise<void> {
    const busy = await this.runningOn(server, tx);
    if (!busy) return;
    const advice = busy.cancellable ? "Cancel it, or wait until it is over" : "Wait until it is over";
    const what = this.titleOf(busy.kind).toLowerCase();
    throw new Refusal("busy", `${server.name} is busy with operation ${busy.id}, its ${what}. ${advice}.`);
  }

  async get(id: number): Promise<Operation | undefined> {
    return (await this.deps.db.select().from(operations).where(eq(operations.id, id)))[0];
  }

  running(): Promise<Operation[]> {
    return this.deps.db.select().from(operations).where(isRunning).orderBy(operations.id);
  }

  async runningOn(server: GameServer, tx = this.deps.db): Promise<Operation | undefined> {
    return (
      await tx
        .select()
        .from(operations)
        .where(and(isRunning, eq(operations.server, server.id)))
    )[0];
  }

  stepsOf(id: number, tx = this.deps.db): Promise<StepRecord[]> {
    return tx
      .select()
      .from(operationSteps)
      .where(eq(operationSteps.operationId, id))
      .orderBy(operationSteps.id);
  }

  /** This and `commit` race for the same row, so exactly one of them wins. Returns whether this one did. */
  cancel(id: number, by: Identity): Promise<boolean> {
    return this.deps.db.transaction(async (tx) => {
      const won = await tx
        .update(operations)
        .set({ cancelledBy: identityOf(by), cancellable: false })
        .where(and(eq(operations.id, id), isRunning, eq(operations.cancellable, true)))
        .returning();
      await signal(tx, OPERATIONS_SIGNAL);
      return won.length > 0;
    });
  }

  /** Passes the point of no return. Returns false if the operation was cancelled first. */
  async commit(id: number): Promise<boolean> {
    const won = await this.deps.db
      .update(operations)
      .set({ cancellable: false })
      .where(and(eq(operations.id, id), isNull(operations.cancelledBy)))
      .returning();
    await signal(this.deps.db, OPERATIONS_SIGNAL);
    return won.length > 0;
  }

  /** Moves the end of a countdown that is yet to begin. Ends the operation if it has been cancelled meanwhile. */
  async postpone(id: number, dueAt: Date): Promise<void> {
    const [operation] = await this.deps.db
      .update(operations)
      .set({ dueAt })
      .where(eq(operations.id, id))
      .returning();
    if (operation?.cancelledBy) throw new Ended("cancelled", `Cancelled by ${operation.cancelledBy.name}.`);
  }

  async markRestored(id: number): Promise<void> {
    await this.deps.db.update(operations).set({ restored: true }).where(eq(operations.id, id));
  }

  /** Frees the server. An edit notifies nobody, so an ending that needs staff is also an alert. */
  async finish(id: number, status: Ending, report: string): Promise<void> {
    const { db, clock, fleet, outbox, staffLog, log } = this.deps;
    const result = this.#clean(report);
    const finished = await db.transaction(async (tx) => {
      const [operation] = await tx
        .update(operations)
        .set({ status, result, cancellable: false, finishedAt: clock.now() })
        .where(and(eq(operations.id, id), isRunning))
        .returning();
      if (!operation) return undefined;
      await this.publish(tx, id);
      for (const witness of this.#witnesses) await witness(tx, operation);
      await outbox.release(tx, `operation:${id}`);
      const server = fleet.find(operation.server);
      const title = headline(this.titleOf(operation.kind), server?.name ?? operation.server, status);
      if (status === "succeeded" || status === "cancelled") log.info(`${title}. ${result}`);
      else await staffLog.alert(tx, { title, text: result, server });
      await signal(tx, OPERATIONS_SIGNAL);
      return operation;
    });
    if (finished && status === "cancelled") this.events.emit("cancelled", finished);
    if (finished) this.events.emit("finished", finished);
  }

  /** Brings the operation's message in the staff log up to date. */
  async publish(tx: Db, id: number): Promise<void> {
    const [operation] = await tx.select().from(operations).where(eq(operations.id, id));
    const server = operation && this.deps.fleet.find(operation.server);
    if (!operation || !server?.channels.staffLog) return;
    const workflow = this.workflowOf(operation.kind) ?? { title: operation.kind };
    const message = progressMessage(operation, await this.stepsOf(id, tx), workflow, server.name);
    await this.deps.outbox.keep(tx, `operation:${id}`, server.channels.staffLog, message);
  }

  /** Returns the step's record, and whether there was one already. */
  openStep(
    operationId: number,
    name: string,
    label: string,
  ): Promise<{ record: StepRecord; resumed: boolean }> {
    return this.#recordStep(operationId, DOWNTIME_STEPS.indexOf(name) > 0, async (tx) => {
      const earlier = (await this.stepsOf(operationId, tx)).find((step) => step.name === name);
      if (earlier) return { record: earlier, resumed: true };
      const values = {
        operationId,
        name,
        label,
        status: "running",
        startedAt: this.deps.clock.now(),
      } as const;
      return { record: onlyRow(await tx.insert(operationSteps).values(values).returning()), resumed: false };
    });
  }

  async amendStep(
    { id, operationId, name }: StepRecord,
    { note, status }: { note?: string; status?: "done" | "failed" },
  ): Promise<void> {
    const changes = { note: note && this.#clean(note), status, finishedAt: status && this.deps.clock.now() };
    await this.#recordStep(operationId, DOWNTIME_STEPS.includes(name), (tx) =>
      tx.update(operationSteps).set(changes).where(eq(operationSteps.id, id)),
    );
  }

  #recordStep<Result>(id: number, hurried: boolean, write: (tx: Db) => Promise<Result>): Promise<Result> {
    if (hurried) return write(this.deps.db);
    return this.deps.db.transaction(async (tx) => {
      const result = await write(tx);
      await this.publish(tx, id);
      return result;
    });
  }

  #clean(text: string): string {
    return storable(this.deps.secrets.redact(text));
  }
}
