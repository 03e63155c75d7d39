import { type SQL, sql } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import { type Page, pageOf } from "../../../core/page.ts";
import type { Db } from "../../../db/database.ts";
import { dig } from "../intake/contract.ts";
import { labelOf } from "../intake/promotion.ts";
import { type Scan, type Scanned, scan } from "../store/scan.ts";
import { millis } from "../store/statements.ts";
import type { Asked, Reader } from "./reader.ts";

export interface Found extends Scanned {
  readonly at: number;
  readonly name: string | null;
  readonly install: string | null;
}

export interface Question extends Asked {
  readonly property: string;
  readonly value: string;
  readonly event?: string | undefined;
}

const MOST_FOUND = 200;
const MOST_CHARACTERS = 32 * 1024 * 1024;

const COLUMNS: ReadonlyMap<string, string> = new Map([
  ["anonymous_install_id", "install"],
  ["session_id", "session"],
  ["ritsulib_version", "library_version"],
  ["game_version", "game_version"],
  ["platform", "platform"],
  ["game_language", "language"],
  ["exception_type", "error_type"],
]);

/** Whether a property is the value, or is a list that holds it. */
function matches(property: unknown, value: string): boolean {
  if (Array.isArray(property)) return property.some((item) => matches(item, value));
  if (typeof property === "number") return value !== "" && property === Number(value);
  return (typeof property === "object" && property !== null) || property === undefined
    ? false
    : String(property) === value;
}

/** Narrows the search in Postgres, which cannot parse every raw event. No serialiser escapes these characters. */
function mentions(text: string): SQL {
  return /^[\w. -]+$/.test(text) ? sql`and strpos(raw, ${text}) > 0` : sql``;
}

export class Search {
  constructor(private readonly deps: { readonly db: Db; readonly reader: Reader }) {}

  /** The newest events in which a property has a value. */
  async find(
    actor: Actor,
    question: Question,
    wanted: number,
  ): Promise<Page<Found> & { readonly complete: boolean }> {
    const { property, value, event } = question;
    const { applicant, fromDay } = await this.deps.reader.period(actor, question);
    const column = property === applicant.versionProperty ? "mod_version" : COLUMNS.get(property);
    const narrowed = column
      ? sql`and ${sql.raw(column)} = ${labelOf(value) ?? ""}`
      : sql`${mentions(property)} ${Number.isNaN(Number(value)) ? mentions(value) : sql``}`;
    const query: Scan = {
      table: "telemetry_events",
      columns: sql`${millis("at")} as at, name, install`,
      where: sql`applicant = ${applicant.id} and telemetry_day(at) >= ${fromDay} ${narrowed}
        ${event === undefined ? sql`` : sql`and name = ${event}`}`,
      order: sql`key desc`,
    };
    const found: Found[] = [];
    let size = 0;
    const hasRoom = (): boolean => found.length < MOST_FOUND && size < MOST_CHARACTERS;
    await scan<Found>(this.deps.db, query, (rows) =>
      rows.every((row) => {
        if (!column && !matches(dig(JSON.parse(row.raw), "properties", property), value)) return true;
        found.push(row);
        size += row.raw.length;
        return hasRoom();
      }),
    );
    return { ...pageOf(found, wanted, 10), complete: hasRoom() };
  }
}
