import type { Sql } from "postgres";
import type { Logger } from "../../../core/logger.ts";
import type { FaultyEvent, SoundEvent } from "../intake/event.ts";
import { PROMOTED } from "../intake/promotion.ts";
import { Partitions } from "./partitions.ts";
import { backlogOf, PROMOTED_COLUMNS, packed } from "./statements.ts";

/** The rows of a statement whose first parameters are packed columns. */
function unpacked(columns: readonly string[]): string {
  const arrays = columns.map((_, index) => `string_to_array($${index + 1}, chr(30), '')`);
  return `(select ${arrays.map((array, index) => `unnest(${array}) as ${columns[index]}`).join(", ")}) as given`;
}

const instantOf = (column: string): string => `to_timestamp(${column}::float8 / 1000)`;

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
    packed(events, ({ raw }) => raw),
  ];
}

/** Writes raw events. One that is there already is left alone. */
export class EventStore {
  readonly #partitions: Partitions;

  constructor(private readonly deps: { readonly sql: Sql; readonly log: Logger }) {
    this.#partitions = new Partitions(deps);
  }

  async append(events: readonly (SoundEvent | FaultyEvent)[]): Promise<void> {
    // In one order, or two commits that hold the same resent events would deadlock.
    const sorted = events.toSorted((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
    const sound = sorted.filter((event) => "promoted" in event);
    const faulty = sorted.filter((event) => "reason" in event);
    if (sound.length > 0) {
      await this.#partitions.prepare(sound);
      const forwarding = new Set(sound.map(({ applicant }) => applicant).filter(({ posthog }) => posthog));
      await this.#run(APPEND, [
        ...keptColumns(sound),
        packed(sound, ({ day }) => day),
        packed(sound, ({ at }) => at),
        ...PROMOTED.map((column) => packed(sound, ({ promoted }) => promoted[column])),
        packed([...forwarding], ({ id }) => id),
      ]);
    }
    if (faulty.length > 0) {
      const faults = [packed(faulty, ({ install }) => install), packed(faulty, ({ reason }) => reason)];
      await this.#run(QUARANTINE, [...keptColumns(faulty), ...faults]);
    }
  }

  async #run(statement: string, parameters: string[]): Promise<void> {
    await this.deps.sql.unsafe(statement, parameters, { prepare: true });
  }
}
