import type { Sql } from "postgres";
import { SECOND } from "../../../core/clock.ts";
import type { Logger } from "../../../core/logger.ts";
import type { FaultyEvent, SoundEvent } from "../intake/event.ts";
import { PROMOTED } from "../intake/promotion.ts";
import { BulkWriter } from "./bulk-writer.ts";
import { Partitions } from "./partitions.ts";
import { backlogOf, instantOf, PROMOTED_COLUMNS, packed, unpacked } from "./statements.ts";

const KEPT = ["key", "applicant", "received_at", "raw"];

/** One statement, so an event is never stored without being queued for the rollups and for forwarding. */
const APPEND = `
  with stored as (
    insert into telemetry_events (key, applicant, received_at, raw, day, at, ${PROMOTED_COLUMNS})
    select key::uuid, applicant, ${instantOf("received_at")}, raw, day::int, ${instantOf("at")}, ${PROMOTED_COLUMNS}
    from ${unpacked([...KEPT, "day", "at", ...PROMOTED])}
    on conflict do nothing
    returning key, applicant, day, at, ${PROMOTED_COLUMNS}
  ), forwarded as (
    insert into telemetry_forwarding (applicant, day, key)
    select applicant, day, key from stored
    where applicant = any(string_to_array($${KEPT.length + 3 + PROMOTED.length}, chr(30)))
  ) ${backlogOf("stored", false)}`;

const QUARANTINE = `
  insert into telemetry_quarantine (key, applicant, received_at, raw, install, reason)
  select key::uuid, applicant, ${instantOf("received_at")}, raw, install, reason
  from ${unpacked([...KEPT, "install", "reason"])}
  on conflict do nothing`;

function keptColumns(events: readonly (SoundEvent | FaultyEvent)[]): string[] {
  return [
    packed(events, ({ key }) => key),
    packed(events, ({ applicant }) => applicant.id),
    packed(events, ({ receivedAt }) => receivedAt),
    packed(events, ({ raw }) => raw.toString()),
  ];
}

/** For fewer, one statement is quicker than a transaction. */
const BULK = 80;
/** Resends come in waves, and each wrong guess leaves dead rows and a line in Postgres's log. */
const WARY_FOR = 10 * SECOND;

function compare(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

/** Writes raw events. One that is there already is left alone. */
export class EventStore {
  readonly #partitions: Partitions;
  readonly #bulk: BulkWriter;
  #waryUntil = 0;

  constructor(private readonly deps: { readonly sql: Sql; readonly log: Logger }) {
    this.#partitions = new Partitions(deps);
    this.#bulk = new BulkWriter(deps.sql);
  }

  async append(events: readonly (SoundEvent | FaultyEvent)[]): Promise<void> {
    // In the partitions' order, or two commits that hold the same resent events would deadlock.
    const sorted = events.toSorted((a, b) =>
      a.applicant === b.applicant ? compare(a.key, b.key) : compare(a.applicant.id, b.applicant.id),
    );
    const sound = sorted.filter((event) => "promoted" in event);
    const faulty = sorted.filter((event) => "reason" in event);
    if (sound.length > 0) {
      await this.#partitions.prepare(sound);
      if (!(await this.#writeInBulk(sound))) await this.#merge(sound);
    }
    if (faulty.length > 0) {
      const faults = [packed(faulty, ({ install }) => install), packed(faulty, ({ reason }) => reason)];
      await this.#run(QUARANTINE, [...keptColumns(faulty), ...faults]);
    }
  }

  async #writeInBulk(events: readonly SoundEvent[]): Promise<boolean> {
    if (events.length < BULK || performance.now() < this.#waryUntil) return false;
    const written = await this.#bulk.write(events);
    if (!written) this.#waryUntil = performance.now() + WARY_FOR;
    return written;
  }

  #merge(events: readonly SoundEvent[]): Promise<void> {
    const forwarding = new Set(events.map(({ applicant }) => applicant).filter(({ posthog }) => posthog));
    return this.#run(APPEND, [
      ...keptColumns(events),
      packed(events, ({ day }) => day),
      packed(events, ({ at }) => at),
      ...PROMOTED.map((column) => packed(events, ({ promoted }) => promoted[column])),
      packed([...forwarding], ({ id }) => id),
    ]);
  }

  async #run(statement: string, parameters: string[]): Promise<void> {
    await this.deps.sql.unsafe(statement, parameters, { prepare: true });
  }
}
