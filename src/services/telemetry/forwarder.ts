import { inArray, sql } from "drizzle-orm";
import { parse, stringify } from "lossless-json";
import { backOff, type Clock, MINUTE, SECOND } from "../../core/clock.ts";
import { codeOf, messageOf } from "../../core/errors.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { telemetryForwarding } from "../../db/schema/telemetry.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { pauseAskedFor } from "../../sources/http.ts";
import type { Applicant } from "./applicants.ts";
import type { TelemetryEvent } from "./intake/contract.ts";
import { rowsOf } from "./store/statements.ts";

interface ForwarderDeps {
  readonly db: Db;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

interface Queued {
  readonly id: number;
  readonly key: string;
  readonly install: string | null;
  /** Null if the event has been erased or has expired meanwhile. */
  readonly raw: string | null;
}

const LARGEST_BATCH = 250;
const TIMEOUT = 30 * SECOND;
const FAILURES_BEFORE_ALERT = 8;

/** The event's key is its `uuid`, by which PostHog drops a repeat. */
function captureOf({ key, install, raw }: Queued): object[] {
  if (raw === null) return [];
  const event = parse(raw, null, { onDuplicateKey: ({ newValue }) => newValue }) as TelemetryEvent;
  const { eventName, timestampUtc, category, requestId, payload } = event;
  const properties = { category, request_id: requestId, payload, ...event.properties, $geoip_disable: true };
  return [
    { uuid: key, event: eventName, distinct_id: install ?? "unknown", timestamp: timestampUtc, properties },
  ];
}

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
    const queued = await rowsOf<Queued>(
      db,
      sql`select q.id::float8 as id, q.key, e.install, e.raw
        from (select * from telemetry_forwarding where applicant = ${id} order by id limit ${this.#size}) as q
        left join lateral (
          select install, raw from telemetry_events where applicant = ${id} and day = q.day and key = q.key limit 1
        ) as e on true order by q.id`,
    );
    if (queued.length === 0) return SECOND;
    const answer = await this.#send(queued.flatMap(captureOf));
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
    await db.delete(telemetryForwarding).where(
      inArray(
        telemetryForwarding.id,
        queued.map((each) => each.id),
      ),
    );
    this.#failures = 0;
    this.#size = Math.min(LARGEST_BATCH, this.#size * 2);
    return 0;
  }

  /** A text says why there was no answer. */
  async #send(batch: readonly object[]): Promise<Pick<Response, "status" | "headers"> | string> {
    if (batch.length === 0) return new Response();
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), TIMEOUT);
    try {
      const response = await fetch(`${this.posthog.host}/batch/`, {
        method: "POST",
        redirect: "manual",
        headers: { "content-type": "application/json" },
        body: stringify({ api_key: this.posthog.apiKey, batch }),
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
