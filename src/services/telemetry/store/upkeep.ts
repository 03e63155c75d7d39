import { sql } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import { Refusal } from "../../../core/refusal.ts";
import { type Db, onlyRow } from "../../../db/database.ts";
import type { Access } from "../../access/access.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import { PROMOTED, type Promoted, promote } from "../intake/promotion.ts";
import { dropEmptyErrors } from "./retention.ts";
import type { Rollups } from "./rollups.ts";
import { scan } from "./scan.ts";
import { allowDeleting, backlogOf, PROMOTED_COLUMNS, resultOf, withRollups } from "./statements.ts";

/** What one install has sent to one applicant. */
export interface Holding {
  readonly applicant: string;
  readonly events: number;
  readonly quarantined: number;
}

interface UpkeepDeps {
  readonly db: Db;
  readonly access: Access;
  readonly applicants: Applicants;
  readonly rollups: Rollups;
}

type Stored = Readonly<Record<keyof Promoted, string | null>> & { key: string; day: number; raw: string };

const COLUMNS = sql.raw(PROMOTED_COLUMNS);

/** Erasing an install, and rebuilding what is derived from the raw events. */
export class Upkeep {
  constructor(private readonly deps: UpkeepDeps) {}

  async holdings(actor: Actor, install: string): Promise<Holding[]> {
    const { db, access } = this.deps;
    await access.require(actor, "telemetry.erase");
    const holdings = await resultOf<Holding>(
      db,
      sql`select applicant, sum(sound)::int as events, sum(1 - sound)::int as quarantined from (
          select applicant, 1 as sound from telemetry_events where install = ${install}
          union all select applicant, 0 from telemetry_quarantine where install = ${install}
        ) as kept group by 1 order by 1`,
    );
    if (holdings.length > 0) return holdings;
    throw new Refusal("not_found", "Nothing is kept of that install. Give its whole anonymous_install_id.");
  }

  /** From every applicant, since a player has one install id for all mods. */
  erase(actor: Actor, install: string): Promise<Holding[]> {
    const { db, access } = this.deps;
    return access.perform(actor, { permission: "telemetry.erase", detail: install }, async () => {
      const holdings = await this.holdings(actor, install);
      await withRollups(db, async (tx) => {
        await allowDeleting(tx);
        // One statement, so that the totals lose exactly the events that they had counted.
        await tx.execute(sql`
          with events as (delete from telemetry_events where install = ${install} returning applicant, at, name, error),
          backlog as (delete from telemetry_backlog where install = ${install} returning applicant, first_at, name, error, -events),
          sessions as (delete from telemetry_sessions where install = ${install} returning applicant, day),
          installs as (delete from telemetry_installs where install = ${install}),
          quarantine as (delete from telemetry_quarantine where install = ${install}),
          counted as (select *, 1 as weight from events union all select * from backlog),
          lost (applicant, kind, day, name, count) as (
            select applicant, 'events', telemetry_day(at), coalesce(name, ''), sum(weight) from counted group by 1, 3, 4
            union all select applicant, 'errors', telemetry_day(at), error, sum(weight) from counted group by 1, 3, 4
            union all select applicant, 'sessions', day, '', count(*) from sessions group by 1, 3
            union all select applicant, 'installs', day, '', 1 from sessions group by 1, 3
          )
          update telemetry_totals t set count = t.count - lost.count from lost
          where (t.applicant, t.kind, t.day, t.name) = (lost.applicant, lost.kind, lost.day, lost.name)`);
        await tx.execute(sql`delete from telemetry_totals where count <= 0`);
        for (const { applicant } of holdings) await dropEmptyErrors(tx, applicant);
      });
      return holdings;
    });
  }

  /** Works out the promoted columns and the rollups afresh, while intake goes on. Returns the number of events. */
  rebuild(actor: Actor, typed: string | undefined): Promise<number> {
    const { db, access, applicants, rollups } = this.deps;
    return access.perform(
      actor,
      { permission: "telemetry.manage", detail: `rebuild ${typed ?? ""}`.trim() },
      async () => {
        const applicant = applicants.pick(typed);
        const mine = sql`applicant = ${applicant.id}`;
        await rollups.catchUp();
        await scan<Stored>(
          db,
          { table: "telemetry_events", columns: sql`day, ${COLUMNS}`, where: mine },
          (rows) => this.#promoteAgain(applicant, rows).then(() => true),
        );
        const queued = await withRollups(db, async (tx) => {
          for (const table of ["telemetry_sessions", "telemetry_installs", "telemetry_totals"])
            await tx.execute(sql`delete from ${sql.raw(table)} where ${mine}`);
          return resultOf<{ count: number }>(
            tx,
            sql`with dropped as (delete from telemetry_backlog where ${mine}), 
              kept as (select * from telemetry_events where ${mine}),
              queued as (${sql.raw(backlogOf("kept", true))} returning events)
            select coalesce(sum(events), 0)::float8 as count from queued`,
          );
        });
        await rollups.catchUp();
        await withRollups(db, (tx) => dropEmptyErrors(tx, applicant.id));
        return onlyRow(queued).count;
      },
    );
  }

  async #promoteAgain(applicant: Applicant, rows: readonly Stored[]): Promise<void> {
    const changed = rows.flatMap((row) => {
      const promoted = promote(JSON.parse(row.raw), applicant);
      const same = PROMOTED.every((column) => (promoted[column] ?? null) === row[column]);
      return same ? [] : { key: row.key, day: row.day, ...promoted };
    });
    if (changed.length === 0) return;
    await this.deps.db.execute(sql`
      update telemetry_events e set (${COLUMNS}) = (${sql.raw(PROMOTED.map((column) => `fresh.${column}`).join(", "))})
      from json_populate_recordset(null::telemetry_events, ${JSON.stringify(changed)}::text::json) as fresh
      where e.applicant = ${applicant.id} and e.day = fresh.day and e.key = fresh.key`);
  }
}
