import { DBOS } from "@dbos-inc/dbos-sdk";
import type { Lease } from "../cluster/lease.ts";
import { backOff, type Clock, SECOND } from "../core/clock.ts";
import { reportUnexpected } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { isRefusal, Refusal, type RefusalCode } from "../core/refusal.ts";
import { type Db, isOutage } from "../db/database.ts";
import type { Fleet } from "../fleet/fleet.ts";
import { homeOf } from "../fleet/game-server.ts";
import { HostAway } from "../hosts/away.ts";
import type { StaffLog } from "../outbox/staff-log.ts";
import { Ended, type Operation, type Step } from "./operation.ts";
import type { Operations } from "./operations.ts";

/** DBOS stores a thrown error without its class, so a step's failure is stored as a value and thrown afresh. */
type Stored<Result> =
  | { readonly value: Result }
  | { readonly refused: RefusalCode; readonly message: string }
  | { readonly ended: Ended["status"]; readonly message: string };

interface StepRunnerDeps {
  readonly db: Db;
  readonly lease: Lease;
  readonly fleet: Fleet;
  readonly operations: Operations;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

/** One dropped connection is not worth waking anyone for. */
const LOSSES_BEFORE_ALERT = 4;

function never(): Promise<never> {
  return new Promise(() => undefined);
}

/** Runs the steps of workflows durably, and keeps their records. */
export class StepRunner {
  readonly #stopping = new AbortController();
  readonly #active = new Set<Promise<unknown>>();

  readonly #unsubscribe: () => void;

  constructor(private readonly deps: StepRunnerDeps) {
    this.#unsubscribe = deps.lease.events.on("lost", () => this.#stopping.abort());
    if (!deps.lease.held) this.#stopping.abort();
  }

  /** Never returns once the operations are another node's, or the next start's, to go on with. */
  async whileLeading(): Promise<void> {
    await this.deps.lease.check()?.catch(never);
    if (this.#stopping.signal.aborted) await never();
  }

  async step<Result>(
    operation: Operation,
    name: string,
    label: string,
    act: (step: Step) => Promise<Result>,
  ): Promise<Result> {
    const stored = await this.durably(name, () => this.#persist(operation, name, label, act));
    if ("refused" in stored) throw new Refusal(stored.refused, stored.message);
    if ("ended" in stored) throw new Ended(stored.ended, stored.message);
    return stored.value;
  }

  /** Waits out an outage of the database. Once Garrison is stopping it never returns, so that nothing is stored. */
  durably<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const { signal } = this.#stopping;
    return DBOS.runStep(
      async () => {
        while (!signal.aborted) {
          const attempt = work();
          this.#active.add(attempt);
          try {
            const result = await attempt;
            if (!signal.aborted) return result;
          } catch (error) {
            if (!signal.aborted && !isOutage(error)) throw error;
            await this.deps.clock.sleep(SECOND, signal);
          } finally {
            this.#active.delete(attempt);
          }
        }
        return never();
      },
      { name },
    );
  }

  /** Gives steps a moment to notice. One that does not is cut off like any other, and runs again. */
  async stop(): Promise<void> {
    this.#unsubscribe();
    this.#stopping.abort();
    const patience = new AbortController();
    await Promise.race([
      Promise.allSettled(this.#active),
      this.deps.clock.sleep(5 * SECOND, patience.signal),
    ]);
    patience.abort();
  }

  /** A step that loses its host is cut off as by a crash: it runs again, for as long as that takes. */
  async #persist<Result>(
    operation: Operation,
    name: string,
    label: string,
    act: (step: Step) => Promise<Result>,
  ): Promise<Stored<Result>> {
    const { db, fleet, operations, staffLog, clock } = this.deps;
    const { signal } = this.#stopping;
    for (let losses = 1; ; losses += 1) {
      try {
        return await this.#attempt(operation, name, label, act);
      } catch (error) {
        if (!(error instanceof HostAway) || signal.aborted) throw error;
        const canceller = (await operations.get(operation.id))?.cancelledBy;
        if (canceller) return { ended: "cancelled", message: `Cancelled by ${canceller.name}.` };
        if (losses === LOSSES_BEFORE_ALERT) {
          const server = fleet.find(operation.server);
          const title = `${operations.titleOf(operation.kind)} of ${server?.name}: waiting for its host`;
          await staffLog.alert(db, {
            server,
            title,
            text: `${error.message} It goes on when the host is back.`,
          });
        }
        await clock.sleep(backOff(losses, SECOND / 4, 15 * SECOND), signal);
        signal.throwIfAborted();
      }
    }
  }

  async #attempt<Result>(
    operation: Operation,
    name: string,
    label: string,
    act: (step: Step) => Promise<Result>,
  ): Promise<Stored<Result>> {
    const { operations, lease, log } = this.deps;
    const { signal } = this.#stopping;
    const canceller = await this.#awaitHost(operation);
    if (canceller) return { ended: "cancelled", message: `Cancelled by ${canceller}.` };
    await lease.confirm();
    const { record, resumed } = await operations.openStep(operation.id, name, label);
    operations.events.emit("step", { operation, name, phase: "before" });
    let stored: Stored<Result>;
    try {
      const note = (text: string): Promise<void> => operations.amendStep(record, { note: text });
      stored = { value: await act({ signal, resumed, startedAt: record.startedAt, note }) };
    } catch (error) {
      if (signal.aborted || error instanceof HostAway || isOutage(error)) throw error;
      if (error instanceof Ended) stored = { ended: error.status, message: error.message };
      else if (isRefusal(error)) stored = { refused: error.code, message: error.message };
      else stored = { refused: "unavailable", message: reportUnexpected(log, error, `The step "${name}"`) };
    }
    operations.events.emit("step", { operation, name, phase: "after" });
    await lease.check();
    signal.throwIfAborted();
    await operations.amendStep(record, { status: "value" in stored ? "done" : "failed" });
    return stored;
  }

  /** Waits for as long as the server's host is another node's. Returns who cancelled the operation meanwhile. */
  async #awaitHost({ id, kind, server: serverId }: Operation): Promise<string | undefined> {
    const { db, lease, fleet, operations, staffLog, clock } = this.deps;
    const { signal } = this.#stopping;
    const server = fleet.find(serverId);
    const home = server && homeOf(server.config, lease);
    if (!server || !home || home === lease.node) return undefined;
    for (let told = false; ; await clock.sleep(SECOND, signal)) {
      signal.throwIfAborted();
      const canceller = (await operations.get(id))?.cancelledBy;
      if (canceller) return canceller.name;
      if (told || lease.present.includes(home)) continue;
      const title = `${operations.titleOf(kind)} of ${server.name}: waiting for node ${home}`;
      const text =
        "Only that node can reach the server's files and process. It goes on when the node is back.";
      await staffLog.alert(db, { server, title, text });
      told = true;
    }
  }
}
