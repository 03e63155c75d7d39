import { eq, sql } from "drizzle-orm";
import type { Db } from "../db/database.ts";
import { rowsOf } from "../db/rows.ts";
import { scheduleCursors } from "../db/schema/schedules.ts";

export type Cursor = typeof scheduleCursors.$inferSelect;

export interface Move {
  readonly id: string;
  /** The occurrence that is being dealt with. */
  readonly at: Date;
  readonly doneUntil: Date;
}

/** Stores each cursor that is new or whose rule has changed, and returns how far every one of them is done. */
export async function openCursors(db: Db, fresh: readonly Cursor[]): Promise<Map<string, Date>> {
  const rows = await db.execute<{ id: string; ms: string }>(sql`
    with given as ${rowsOf(fresh, sql`id text, rule text, "doneUntil" timestamptz`)}, stored as (
      insert into ${scheduleCursors} (id, rule, done_until) select * from given
      on conflict (id) do update set rule = excluded.rule, done_until = excluded.done_until
      where ${scheduleCursors.rule} <> excluded.rule
    )
    select given.id, extract(epoch from coalesce(old.done_until, given."doneUntil")) * 1000 as ms
    from given left join ${scheduleCursors} old using (id, rule)`);
  return new Map(rows.map(({ id, ms }) => [id, new Date(Number(ms))]));
}

/** The one claim on an occurrence. Returns the ids of the schedules whose occurrence nobody had claimed. */
export async function moveCursors(tx: Db, moves: readonly Move[]): Promise<Set<string>> {
  const moved = await tx.execute<{ id: string }>(sql`
    update ${scheduleCursors} set done_until = move."doneUntil"
    from ${rowsOf(moves, sql`id text, at timestamptz, "doneUntil" timestamptz`)} as move
    where ${scheduleCursors.id} = move.id and ${scheduleCursors.doneUntil} < move.at
    returning move.id`);
  return new Set(moved.map(({ id }) => id));
}

export async function forgetCursor(tx: Db, id: string): Promise<void> {
  await tx.delete(scheduleCursors).where(eq(scheduleCursors.id, id));
}
