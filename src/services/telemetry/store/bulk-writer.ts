import { finished } from "node:stream/promises";
import type { Sql } from "postgres";
import { SECOND } from "../../../core/clock.ts";
import { codeOf } from "../../../core/errors.ts";
import { BinaryCopy } from "../../../db/binary-copy.ts";
import type { SoundEvent } from "../intake/event.ts";
import { PROMOTED } from "../intake/promotion.ts";
import { type Alike, Grouping } from "./alike.ts";
import { instantOf, PROMOTED_COLUMNS, packed, unpacked } from "./statements.ts";

const COLUMNS = ["key", "day", "at", "received_at", "raw", "applicant", ...PROMOTED];
/** A unique violation, and a deadlock. */
const TWIN_MET = ["23505", "40P01"];
const COPY = `copy telemetry_events (${COLUMNS.join(", ")}) from stdin (format binary)`;
/** Enough for the rows of a full commit. */
const ROOM = 1536 * 1024;

/**
 * A node that froze before its commit would hold up every other that is sent the same events. Before version 17,
 * Postgres can time only the wait between statements.
 */
const TIME_LIMIT = `
  select set_config(name, $1, true) from (values ('idle_in_transaction_session_timeout'), ('transaction_timeout')) as limits (name)
  where current_setting(name, true) is not null`;

const BACKLOG = `
  insert into telemetry_backlog (first_at, last_at, events, applicant, ${PROMOTED_COLUMNS})
  select ${instantOf("first_at")}, ${instantOf("last_at")}, events::int, applicant, ${PROMOTED_COLUMNS}
  from ${unpacked(["first_at", "last_at", "events", "applicant", ...PROMOTED])}`;

const FORWARDING = `
  insert into telemetry_forwarding (applicant, day, key)
  select applicant, day::int, key::uuid from ${unpacked(["applicant", "day", "key"])}`;

function rowsOf(events: readonly SoundEvent[], grouping: Grouping, room: Buffer): Buffer {
  const rows = new BinaryCopy(room);
  const labels = new Map<Alike, Uint8Array>();
  for (const event of events) {
    const { key, day, at, receivedAt, raw } = event;
    rows.row(COLUMNS.length).uuid(key).integer(day).timestamp(at).timestamp(receivedAt).utf8(raw);
    const group = grouping.add(event);
    const known = labels.get(group);
    if (known) rows.fields(known);
    else
      labels.set(
        group,
        rows.texts([group.applicant.id, ...PROMOTED.map((column) => group.promoted[column])]),
      );
  }
  return rows.end();
}

function backlogColumns(groups: readonly Alike[]): string[] {
  return [
    packed(groups, ({ firstAt }) => firstAt),
    packed(groups, ({ lastAt }) => lastAt),
    packed(groups, ({ events }) => events),
    packed(groups, ({ applicant }) => applicant.id),
    ...PROMOTED.map((column) => packed(groups, ({ promoted }) => promoted[column])),
  ];
}

function forwardingColumns(events: readonly SoundEvent[]): string[] {
  return [
    packed(events, ({ applicant }) => applicant.id),
    packed(events, ({ day }) => day),
    packed(events, ({ key }) => key),
  ];
}

/**
 * Stores and queues events on the guess that all are new, which spares Postgres the look for each one's twin and the
 * grouping for the backlog.
 */
export class BulkWriter {
  /** Used again, since each fresh buffer of this size brings the next full garbage collection nearer. */
  readonly #rooms: Buffer[] = [];

  constructor(
    private readonly sql: Sql,
    private readonly timeLimitMs: number = 15 * SECOND,
  ) {}

  /** Returns false, and has stored nothing, if one of them is there already or on its way. */
  async write(events: readonly SoundEvent[]): Promise<boolean> {
    const room = this.#rooms.pop() ?? Buffer.allocUnsafe(ROOM);
    const grouping = new Grouping();
    const rows = rowsOf(events, grouping, room);
    const forwarded = events.filter(({ applicant }) => applicant.posthog);
    const statements: [string, string[]][] = [
      [TIME_LIMIT, [String(this.timeLimitMs)]],
      [BACKLOG, backlogColumns(grouping.groups)],
    ];
    if (forwarded.length > 0) statements.push([FORWARDING, forwardingColumns(forwarded)]);
    try {
      await this.sql.begin(async (tx) => {
        // The driver refuses a rollback while the copy is under way, and that would hide the first fault.
        const outcomes = await Promise.allSettled([
          ...statements.map(([text, values]) => tx.unsafe(text, values, { prepare: true }).execute()),
          tx
            .unsafe(COPY)
            .writable()
            .then((stream) => finished(stream.end(rows))),
        ]);
        for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
      });
    } catch (error) {
      if (TWIN_MET.includes(codeOf(error) ?? "")) return false;
      throw error;
    }
    this.#rooms.push(room);
    return true;
  }
}
