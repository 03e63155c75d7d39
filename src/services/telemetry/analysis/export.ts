import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { sql } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import type { Clock } from "../../../core/clock.ts";
import { Refusal } from "../../../core/refusal.ts";
import type { Db } from "../../../db/database.ts";
import type { Attachment } from "../../../discord/message.ts";
import type { Access } from "../../access/access.ts";
import type { Applicants } from "../applicants.ts";
import { firstOfLast } from "../days.ts";
import { PROMOTED } from "../intake/promotion.ts";
import { type Scan, scan } from "../store/scan.ts";
import { millis, PROMOTED_COLUMNS } from "../store/statements.ts";
import type { Asked } from "./reader.ts";

export interface Order extends Asked {
  readonly format: "ndjson" | "csv";
  readonly install?: string | undefined;
  readonly event?: string | undefined;
  /** Where an earlier export stopped. */
  readonly after?: string | undefined;
}

export interface Exported {
  readonly file: Attachment;
  readonly count: number;
  /** Set if more events remain. */
  readonly after: string | undefined;
}

type Row = Readonly<Record<string, unknown>> & { at: number; key: string; raw: string };

const LARGEST_FILE = 8 * 1024 * 1024;
const LARGEST_TEXT = 32 * 1024 * 1024;

/** A line break in JSON is always between values, so a space in its place changes nothing. */
export function oneLine(raw: string): string {
  return raw.replace(/[\r\n]+/g, " ");
}

async function textOf(rows: readonly Row[], format: Order["format"]): Promise<string> {
  if (format === "ndjson") return rows.map(({ raw }) => `${oneLine(raw)}\n`).join("");
  const { stringify } = await import("csv-stringify/sync");
  const records = rows.map((row) => ({ ...row, at: new Date(row.at).toISOString() }));
  return stringify(records, { columns: ["at", ...PROMOTED, "raw"], header: true, escape_formulas: true });
}

/** As many of the rows as fit in a file that Discord takes. */
async function fileOf(
  rows: readonly Row[],
  format: Order["format"],
): Promise<{ file: Attachment; count: number }> {
  const plain = Buffer.from(await textOf(rows, format));
  const large = plain.length > LARGEST_FILE;
  const data = large ? await promisify(gzip)(plain) : plain;
  if (data.length > LARGEST_FILE && rows.length > 1) return fileOf(rows.slice(0, rows.length >> 1), format);
  return { file: { name: `telemetry.${format}${large ? ".gz" : ""}`, data }, count: rows.length };
}

export class Exports {
  constructor(
    private readonly deps: {
      readonly db: Db;
      readonly access: Access;
      readonly applicants: Applicants;
      readonly clock: Clock;
    },
  ) {}

  /** Raw events, the oldest first. */
  write(actor: Actor, order: Order): Promise<Exported> {
    const detail = [order.applicant, order.install, order.event].filter(Boolean).join(", ");
    return this.deps.access.perform(actor, { permission: "telemetry.export", detail }, () =>
      this.#write(order),
    );
  }

  async #write({ applicant, days, install, event, after, format }: Order): Promise<Exported> {
    const { db, applicants, clock } = this.deps;
    if (after !== undefined && !/^[\da-f]{32}$/.test(after))
      throw new Refusal("invalid_input", "The option after takes the value that the last export gave.");
    const conditions = [
      sql`applicant = ${applicants.pick(applicant).id}`,
      days !== undefined && sql`telemetry_day(at) >= ${firstOfLast(days, clock.now())}`,
      install !== undefined && sql`install = ${install}`,
      event !== undefined && sql`name = ${event}`,
      after !== undefined && sql`key > ${after}`,
    ].filter((condition) => condition !== false);
    const query: Scan = {
      table: "telemetry_events",
      columns: sql`${millis("at")} as at, ${sql.raw(PROMOTED_COLUMNS)}`,
      where: sql.join(conditions, sql` and `),
      order: sql`key`,
    };
    const rows: Row[] = [];
    let size = 0;
    await scan<Row>(db, query, (more) => {
      rows.push(...more);
      for (const { raw } of more) size += raw.length;
      return size < LARGEST_TEXT;
    });
    if (rows.length === 0) throw new Refusal("not_found", "No event matches.");
    const { file, count } = await fileOf(rows, format);
    const last = count < rows.length || size >= LARGEST_TEXT ? rows[count - 1] : undefined;
    return { file, count, after: last?.key.replaceAll("-", "") };
  }
}
