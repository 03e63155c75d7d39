import { and, desc, eq, getTableColumns, gte, isNotNull, isNull, sql, sum } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import { locatePage, type Page } from "../../../core/page.ts";
import { Refusal } from "../../../core/refusal.ts";
import type { Db } from "../../../db/database.ts";
import { telemetryErrors, telemetryTotals } from "../../../db/schema/telemetry.ts";
import type { Access } from "../../access/access.ts";
import type { TelemetryEvent } from "../intake/contract.ts";
import { exceptionOf, type Thrown } from "../intake/exception.ts";
import { resultOf, withRollups } from "../store/statements.ts";
import type { Asked, Period, Reader } from "./reader.ts";

export type ErrorGroup = typeof telemetryErrors.$inferSelect;
export type CountedError = ErrorGroup & { readonly count: number };
export type ErrorState = "open" | "resolved" | "all";

export interface Occurrence {
  readonly raw: string;
  readonly chain: readonly Thrown[];
}

export interface ErrorDetail extends CountedError {
  readonly installs: number;
  readonly latest: Occurrence | undefined;
}

export async function latestOf(
  db: Db,
  { applicant, fingerprint }: ErrorGroup,
): Promise<Occurrence | undefined> {
  const [found] = await resultOf<{ raw: string }>(
    db,
    sql`select raw from telemetry_events where applicant = ${applicant} and error = ${fingerprint} order by at desc limit 1`,
  );
  return found && { raw: found.raw, chain: exceptionOf(JSON.parse(found.raw) as TelemetryEvent) ?? [] };
}

/** The errors that occurred in a period, the most frequent first. */
export async function errorsIn(
  db: Db,
  { applicant, fromDay }: Period,
  state: ErrorState,
  wanted: number,
  size: number,
): Promise<Page<CountedError>> {
  const { resolvedAfter, id } = telemetryErrors;
  const count = sum(telemetryTotals.count).mapWith(Number);
  const query = db
    .select({ ...getTableColumns(telemetryErrors), count, total: sql`count(*) over ()`.mapWith(Number) })
    .from(telemetryErrors)
    .innerJoin(
      telemetryTotals,
      and(
        eq(telemetryTotals.applicant, telemetryErrors.applicant),
        eq(telemetryTotals.name, telemetryErrors.fingerprint),
      ),
    )
    .where(
      and(
        eq(telemetryTotals.applicant, applicant.id),
        eq(telemetryTotals.kind, "errors"),
        gte(telemetryTotals.day, fromDay),
        { open: isNull(resolvedAfter), resolved: isNotNull(resolvedAfter), all: undefined }[state],
      ),
    )
    .groupBy(id)
    .orderBy(desc(count), desc(id))
    .limit(size);
  const first = await query;
  const { offset, ...place } = locatePage(first[0]?.total ?? 0, wanted, size);
  return { ...place, items: offset === 0 ? first : await query.offset(offset) };
}

/** Exceptions, grouped. */
export class Errors {
  constructor(private readonly deps: { readonly db: Db; readonly access: Access; readonly reader: Reader }) {}

  async list(actor: Actor, asked: Asked, state: ErrorState, page: number): Promise<Page<CountedError>> {
    return errorsIn(this.deps.db, await this.deps.reader.period(actor, asked), state, page, 10);
  }

  async show(actor: Actor, id: number): Promise<ErrorDetail> {
    const { db, reader } = this.deps;
    await reader.begin(actor);
    const group = await this.#get(db, id);
    const [counts] = await resultOf<{ count: number; installs: number }>(
      db,
      sql`select count(*)::int as count, count(distinct install)::int as installs from telemetry_events
        where applicant = ${group.applicant} and error = ${group.fingerprint}`,
    );
    return { ...group, count: 0, installs: 0, ...counts, latest: await latestOf(db, group) };
  }

  /** It opens again only when it occurs in a version newer than any that it has been seen in. */
  resolve(actor: Actor, id: number): Promise<ErrorGroup> {
    const { db, access } = this.deps;
    return access.perform(actor, { permission: "telemetry.resolve", detail: `error ${id}` }, () =>
      withRollups(db, async (tx) => {
        const group = await this.#get(tx, id);
        if (group.resolvedAfter) throw new Refusal("conflict", `Error ${id} is resolved already.`);
        await tx
          .update(telemetryErrors)
          .set({ resolvedAfter: group.versions })
          .where(eq(telemetryErrors.id, id));
        return group;
      }),
    );
  }

  async #get(db: Db, id: number): Promise<ErrorGroup> {
    const [group] = await db.select().from(telemetryErrors).where(eq(telemetryErrors.id, id));
    if (group) return group;
    throw new Refusal("not_found", `There is no error ${id}. See /telemetry errors.`);
  }
}
