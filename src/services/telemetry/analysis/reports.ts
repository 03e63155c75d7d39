import { sql } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import type { Clock } from "../../../core/clock.ts";
import { locatePage, type Page, pageOf } from "../../../core/page.ts";
import { type Db, onlyRow } from "../../../db/database.ts";
import type { Applicant } from "../applicants.ts";
import { dayOf } from "../days.ts";
import { millis, resultOf } from "../store/statements.ts";
import { type CountedError, errorsIn } from "./errors.ts";
import type { Asked, Reader } from "./reader.ts";
import { compareVersions, LIBRARY_PREFIX } from "./versions.ts";

export type DayTotals = Readonly<Record<"day" | "events" | "errors" | "sessions" | "installs", number>>;

export interface Overview
  extends Readonly<Record<"installs" | "newInstalls" | "kept" | "quarantined", number>> {
  readonly applicant: Applicant;
  /** Every day of the period, in order. */
  readonly days: readonly DayTotals[];
  /** The same, and at least a week, since fewer days make no chart. */
  readonly trend: readonly DayTotals[];
  readonly events: readonly { readonly name: string; readonly count: number }[];
  readonly errors: Page<CountedError>;
}

export interface SessionRow extends Readonly<Record<"firstAt" | "lastAt" | "events" | "errors", number>> {
  readonly install: string;
  readonly session: string;
  readonly version: string | null;
  readonly platform: string | null;
}

export interface InstallRow
  extends Pick<SessionRow, "install" | "lastAt" | "events" | "errors" | "version" | "platform"> {
  readonly firstDay: number;
  readonly sessions: number;
}

export interface VersionRow extends Readonly<Record<"installs" | "sessions" | "failed" | "errors", number>> {
  readonly version: string | null;
}

const VERSION = sql`coalesce(mod_version, ${LIBRARY_PREFIX} || library_version)`;

const DIMENSIONS = {
  mod: VERSION,
  game: sql`game_version`,
  ritsulib: sql`library_version`,
  platform: sql`platform`,
  language: sql`language`,
} as const;

export type Dimension = keyof typeof DIMENSIONS;

const PER_PAGE = 12;

/** Reports that read only the rollups, and so take no longer with more events. */
export class Reports {
  constructor(private readonly deps: { readonly db: Db; readonly reader: Reader; readonly clock: Clock }) {}

  async overview(actor: Actor, asked: Asked & { readonly days: number }): Promise<Overview> {
    const { db, reader, clock } = this.deps;
    const period = await reader.period(actor, asked);
    const { applicant, fromDay } = period;
    const mine = sql`applicant = ${applicant.id}`;
    const sums = ["events", "errors", "sessions", "installs"].map(
      (kind) => `coalesce(sum(count) filter (where kind = '${kind}'), 0)::float8 as ${kind}`,
    );
    const today = dayOf(clock.now());
    const [trend, events, counts, errors] = await Promise.all([
      resultOf<DayTotals>(
        db,
        sql`select day, ${sql.raw(sums.join(", "))} from generate_series(${Math.min(fromDay, today - 6)}::int, ${today}::int) as day
          left join (select * from telemetry_totals where ${mine}) as totals using (day) group by day order by day`,
      ),
      resultOf<Overview["events"][number]>(
        db,
        sql`select name, sum(count)::float8 as count from telemetry_totals
          where ${mine} and kind = 'events' and day >= ${fromDay} group by name order by 2 desc, 1 limit 6`,
      ),
      resultOf<Pick<Overview, "installs" | "newInstalls" | "kept" | "quarantined">>(
        db,
        sql`select count(*)::int as installs, count(*) filter (where first_day >= ${fromDay})::int as "newInstalls",
            (select coalesce(sum(count), 0)::float8 from telemetry_totals where ${mine} and kind = 'events') as kept,
            (select count(*)::int from telemetry_quarantine where ${mine} and replayed_at is null) as quarantined
          from telemetry_installs where ${mine} and last_day >= ${fromDay}`,
      ),
      errorsIn(db, period, "open", 1, 3),
    ]);
    const days = trend.filter(({ day }) => day >= fromDay);
    return { applicant, days, trend, events, errors, ...onlyRow(counts) };
  }

  /** The most recently active first. */
  async installs(actor: Actor, asked: Asked, wanted: number): Promise<Page<InstallRow>> {
    const { db, reader } = this.deps;
    const { applicant, fromDay } = await reader.period(actor, asked);
    const active = sql`telemetry_installs where applicant = ${applicant.id} and last_day >= ${fromDay}`;
    const { total } = onlyRow(
      await resultOf<{ total: number }>(db, sql`select count(*)::int as total from ${active}`),
    );
    const { offset, ...place } = locatePage(total, wanted, PER_PAGE);
    const items = await resultOf<InstallRow>(
      db,
      sql`select install, first_day as "firstDay", seen.*
        from (select * from ${active} order by last_day desc, first_day desc, install limit ${PER_PAGE} offset ${offset}) as i,
        lateral (
          select ${millis("max(last_at)")} as "lastAt", count(distinct session)::int as sessions,
            sum(events)::int as events, sum(errors)::int as errors,
            (array_agg(${VERSION} order by last_at desc))[1] as version, max(platform) as platform
          from telemetry_sessions s where s.applicant = ${applicant.id} and s.install = i.install collate "C"
        ) as seen order by "lastAt" desc`,
    );
    return { ...place, items };
  }

  /** The newest first. */
  async sessions(
    actor: Actor,
    asked: Asked & { readonly install?: string | undefined },
    wanted: number,
  ): Promise<Page<SessionRow>> {
    const { db, reader } = this.deps;
    const { applicant, fromDay } = await reader.period(actor, asked);
    const ofInstall = asked.install === undefined ? sql`` : sql`and install = ${asked.install}`;
    const found = sql`telemetry_sessions where applicant = ${applicant.id} and day >= ${fromDay} ${ofInstall}`;
    const { total } = onlyRow(
      await resultOf<{ total: number }>(db, sql`select count(*)::int as total from ${found}`),
    );
    const { offset, ...place } = locatePage(total, wanted, PER_PAGE);
    const items = await resultOf<SessionRow>(
      db,
      sql`select install, session, events, errors, platform, ${VERSION} as version,
          ${millis("first_at")} as "firstAt", ${millis("last_at")} as "lastAt"
        from ${found} order by first_at desc, install, session limit ${PER_PAGE} offset ${offset}`,
    );
    return { ...place, items };
  }

  /** The newest version first. */
  async versions(actor: Actor, asked: Asked, by: Dimension, wanted: number): Promise<Page<VersionRow>> {
    const { db, reader } = this.deps;
    const { applicant, fromDay } = await reader.period(actor, asked);
    const rows = await resultOf<VersionRow>(
      db,
      sql`select ${DIMENSIONS[by]} as version, count(distinct install)::int as installs, count(*)::int as sessions,
          count(*) filter (where errors > 0)::int as failed, sum(errors)::int as errors
        from telemetry_sessions where applicant = ${applicant.id} and day >= ${fromDay}
        group by 1 order by installs desc limit 1000`,
    );
    if (by !== "platform" && by !== "language")
      rows.sort((a, b) => compareVersions(b.version ?? "0", a.version ?? "0"));
    return pageOf(rows, wanted, PER_PAGE);
  }
}
