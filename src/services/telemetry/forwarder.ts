import { inArray, sql } from "drizzle-orm";
import { backOff, type Clock, MINUTE, SECOND } from "../../core/clock.ts";
import { codeOf, messageOf } from "../../core/errors.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { telemetryForwarding } from "../../db/schema/telemetry.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { pauseAskedFor } from "../../sources/http.ts";
import type { Applicant } from "./applicants.ts";
import { type Forwarded, posthogBatch } from "./posthog.ts";
import { resultOf } from "./store/statements.ts";

interface ForwarderDeps {
  readonly db: Db;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

/** `raw` is null if the event has been erased or has expired meanwhile. */
type Queued = { readonly id: number } & (Forwarded | { readonly key: string; readonly raw: null });

const LARGEST_BATCH = 250;
const FULL_BATCH_BYTES = 2 * 1024 * 1024;
const TIMEOUT = 30 * SECOND;
const FAILURES_BEFORE_ALERT = 8;

/** Sends one applicant's stored events to PostHog, in order, for as long as it takes. */
export class Forwarder {
  readonly #loop: Loop;
  #stopping = new AbortController();
  #size = LARGEST_BATCH;
  #failures = 0;

  constructor(
    private readonly applicant: Applicant,
    private readonly posthog: NonNullable<Applicant["posthog"]>,
    private readonly deps: ForwarderDeps,
  ) {
    this.#loop = new Loop("Forwarding telemetry", deps, () => this.#pass());
  }

  start(): void {
    this.#stopping = new AbortController();
    this.#loop.start();
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    return this.#loop.stop();
  }

  async #pass(): Promise<number> {
    const { db, clock, log } = this.deps;
    const { id, name } = this.applicant;
    const queued = await resultOf<Queued>(
      db,
      sql`select id::float8 as id, key, install, raw from (
          select q.id, q.key, e.install, e.raw,
            sum(octet_length(e.raw)) over (order by q.id rows unbounded preceding exclude current row) as before
          from (select * from telemetry_forwarding where applicant = ${id} order by id limit ${this.#size}) as q
          left join lateral (
            select install, raw from telemetry_events where applicant = ${id} and day = q.day and key = q.key limit 1
          ) as e on true
        ) as queued where coalesce(before, 0) < ${FULL_BATCH_BYTES} order by queued.id`,
    );
    if (queued.length === 0) return SECOND;
    const answer = await this.#send(queued.filter((each) => each.raw !== null));
    if (typeof answer === "string") return this.#failed(answer, undefined);
    const { status, headers } = answer;
    // PostHog refuses a whole batch for one event, so the batch is halved until that event is alone.
    if ((status === 400 || status === 413) && queued.length > 1) {
      this.#size = queued.length >> 1;
      return 0;
    }
    if (status === 400 || status === 413)
      log.warn(`PostHog will not take event ${queued[0]?.key} of ${name}. It stays in Garrison`);
    else if (status >= 300)
      return this.#failed(`it answered with status ${status}`, pauseAskedFor(status, headers, clock.now()));
    const done = queued.map((each) => each.id);
    await db.delete(telemetryForwarding).where(inArray(telemetryForwarding.id, done));
    this.#failures = 0;
    this.#size = Math.min(LARGEST_BATCH, this.#size * 2);
    return 0;
  }

  /** A text says why there was no answer. */
  async #send(batch: readonly Forwarded[]): Promise<Pick<Response, "status" | "headers"> | string> {
    if (batch.length === 0) return new Response();
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), TIMEOUT);
    try {
      const response = await fetch(`${this.posthog.host}/batch/`, {
        method: "POST",
        redirect: "manual",
        headers: { "content-type": "application/json" },
        body: posthogBatch(this.posthog.apiKey, batch),
        signal: AbortSignal.any([this.#stopping.signal, late.signal]),
      });
      await response.body?.cancel();
      return response;
    } catch (error) {
      return late.signal.aborted ? "it did not answer" : (codeOf(error) ?? messageOf(error));
    } finally {
      clearTimeout(timer);
    }
  }

  async #failed(cause: string, pause: number | undefined): Promise<number> {
    const { db, staffLog, log } = this.deps;
    if (this.#stopping.signal.aborted) return 0;
    const title = `The telemetry of ${this.applicant.name} is not reaching PostHog`;
    const text = `Cause: ${cause}. The events wait, and are tried again. Check posthog.apiKey and posthog.host.`;
    this.#failures += 1;
    if (this.#failures === 1) log.warn(`${title}. ${text}`);
    if (this.#failures === FAILURES_BEFORE_ALERT) await staffLog.alert(db, { title, text });
    return pause ?? backOff(this.#failures, SECOND, 5 * MINUTE);
  }
}
