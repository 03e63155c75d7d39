import { and, eq, lte, sql } from "drizzle-orm";
import type { Db } from "../../../db/database.ts";
import { telemetryPartitions } from "../../../db/schema/telemetry.ts";
import type { Applicant } from "../applicants.ts";
import { dayOf, startOf } from "../days.ts";
import { widthOf } from "./partitions.ts";
import { allowDeleting, withRollups } from "./statements.ts";

/** Removes the error groups that have no occurrence left. A resolved one stays, so that its return is noticed. */
export async function dropEmptyErrors(tx: Db, applicant: string): Promise<void> {
  await tx.execute(sql`
    delete from telemetry_errors e where applicant = ${applicant} and resolved_after is null and not exists (
      select from telemetry_totals t where t.applicant = e.applicant and kind = 'errors' and name = fingerprint
    )`);
}

/** Drops whole partitions. Only the strays, the quarantine and the small rollups are deleted row by row. */
export async function applyRetention(db: Db, applicant: Applicant, now: Date): Promise<void> {
  const { id, retention } = applicant;
  if (retention === undefined) return;
  const width = widthOf(applicant);
  const firstDay = Math.floor(dayOf(now.getTime() - retention) / width) * width;
  const first = startOf(firstDay).toISOString();
  await withRollups(db, async (tx) => {
    await allowDeleting(tx);
    for (const expired of [
      sql`telemetry_events_strays where applicant = ${id} and at < ${first}`,
      sql`telemetry_sessions_strays where applicant = ${id} and day < ${firstDay}`,
      sql`telemetry_quarantine where applicant = ${id} and received_at < ${first}`,
      sql`telemetry_backlog where applicant = ${id} and first_at < ${first}`,
      sql`telemetry_totals where applicant = ${id} and day < ${firstDay}`,
      sql`telemetry_installs where applicant = ${id} and last_day < ${firstDay}`,
    ])
      await tx.execute(sql`delete from ${expired}`);
    await dropEmptyErrors(tx, id);
    const { applicant: whose, untilDay } = telemetryPartitions;
    const spans = await tx
      .delete(telemetryPartitions)
      .where(and(eq(whose, id), lte(untilDay, firstDay)))
      .returning();
    // Intake queues behind a drop that waits for a long export, so the drop gives up until the next sweep.
    await tx.execute(sql`set local lock_timeout = '2s'`);
    for (const span of spans)
      await tx.execute(sql.raw(`drop table telemetry_sessions_${span.id}, telemetry_events_${span.id}`));
  });
}
