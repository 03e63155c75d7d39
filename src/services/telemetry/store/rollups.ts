import { sql } from "drizzle-orm";
import { type Clock, SECOND } from "../../../core/clock.ts";
import type { Logger } from "../../../core/logger.ts";
import { Loop } from "../../../core/loop.ts";
import type { Db } from "../../../db/database.ts";
import type { ErrorWatch, Sighting } from "../analysis/error-watch.ts";
import { LIBRARY_PREFIX } from "../analysis/versions.ts";
import { millis, resultOf, withRollups } from "./statements.ts";

const ROWS_PER_PASS = 10_000;

const TRAITS = ["mod_version", "library_version", "game_version", "platform", "language"];

const forTraits = (spell: (trait: string) => string): string => TRAITS.map(spell).join(", ");

/**
 * Moves events from the backlog into the rollups, and returns the errors among them. The look-up is a lateral
 * aggregate, so that the planner cannot turn it into a scan of every session.
 */
const ROLL_UP = sql`
  with taken as (
    delete from telemetry_backlog
    where id = any(array(select id from telemetry_backlog order by id limit ${ROWS_PER_PASS}))
    returning *, telemetry_day(first_at) as day, coalesce(session, '') as visit
  ), visits as (
    select applicant, day, install, visit, min(first_at) as first_at, max(last_at) as last_at,
      sum(events) as events, sum(events * num_nonnulls(error)) as errors,
      ${sql.raw(forTraits((trait) => `max(${trait}) as ${trait}`))}
    from taken where install is not null group by 1, 2, 3, 4
  ), compared as materialized (
    select visits.*, known.* from visits, lateral (
      select bool_or(session = visit) as session_known, count(*) > 0 as install_known,
        max(s.mod_version) filter (where session = visit) as known_version
      from telemetry_sessions s
      where s.applicant = visits.applicant collate "C" and s.day = visits.day and s.install = visits.install collate "C"
    ) as known
  ), sessions as (
    insert into telemetry_sessions as s
    select install, visit, day, applicant, first_at, last_at, events, errors, ${sql.raw(forTraits(String))} from visits
    on conflict (install, session, day, applicant) do update set
      first_at = least(s.first_at, excluded.first_at), last_at = greatest(s.last_at, excluded.last_at),
      events = s.events + excluded.events, errors = s.errors + excluded.errors,
      ${sql.raw(forTraits((trait) => `${trait} = greatest(s.${trait}, excluded.${trait})`))}
  ), installs as (
    insert into telemetry_installs as i (install, applicant, first_day, last_day)
    select install, applicant, min(day), max(day) from compared where not install_known group by 1, 2
    on conflict (install, applicant) do update
    set first_day = least(i.first_day, excluded.first_day), last_day = greatest(i.last_day, excluded.last_day)
  ), totals as (
    insert into telemetry_totals as t (applicant, kind, day, name, count)
    select applicant, 'events', day, coalesce(name, ''), sum(events) from taken group by 1, 3, 4
    union all select applicant, 'errors', day, error, sum(events) from taken where error is not null group by 1, 3, 4
    union all select applicant, 'sessions', day, '', count(*) from compared where session_known is not true group by 1, 3
    union all select applicant, 'installs', day, '', count(distinct install) from compared where not install_known group by 1, 3
    on conflict (applicant, kind, day, name) do update set count = t.count + excluded.count
  ), sighted as (
    select applicant, error, error_type, error_place, first_at, last_at, quiet, coalesce(
      mod_version, max(session_version) over (partition by applicant, install, visit), ${LIBRARY_PREFIX} || library_version
    ) as version
    from (
      select applicant, install, visit, error, error_type, error_place, first_at, last_at, quiet, mod_version, library_version,
        null as session_version from taken where error is not null
      union all select applicant, install, visit, null, null, null, null, null, null, null, null,
        coalesce(mod_version, known_version) from compared where errors > 0
    ) as errors_and_their_sessions
  )
  select applicant, error as fingerprint, max(error_type) as type, max(error_place) as place, bool_and(quiet) as quiet,
    ${millis("min(first_at)")} as "firstAt", ${millis("max(last_at)")} as "lastAt",
    array_remove(array_agg(distinct version), null) as versions
  from sighted where error is not null group by 1, 2 order by min(first_at)`;

interface RollupsDeps {
  readonly db: Db;
  readonly watch: ErrorWatch;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Keeps the rollups a second or so behind intake, on whichever node the events arrived. */
export class Rollups {
  readonly loop: Loop;

  constructor(private readonly deps: RollupsDeps) {
    this.loop = new Loop("Rolling up telemetry", deps, async () => {
      const { oldest, newest } = await this.#backlog();
      if (newest > 0) await this.#pass();
      return newest - oldest >= ROWS_PER_PASS ? 0 : SECOND;
    });
  }

  /** Rolls up what has arrived so far, for up to `passes` passes. */
  async catchUp(passes = Number.POSITIVE_INFINITY): Promise<void> {
    const { newest: target } = await this.#backlog();
    for (let done = 0; target > 0 && done < passes; done++) {
      await this.#pass();
      const { oldest } = await this.#backlog();
      if (oldest === 0 || oldest > target) return;
    }
  }

  /** Whether so little is waiting that a command can afford to roll it up first. */
  async isNearlyCurrent(): Promise<boolean> {
    const { oldest, newest } = await this.#backlog();
    return newest - oldest < 2000;
  }

  async #backlog(): Promise<{ oldest: number; newest: number }> {
    const query = sql`select min(id)::float8 as oldest, max(id)::float8 as newest from telemetry_backlog`;
    const [ends] = await resultOf<{ oldest: number | null; newest: number | null }>(this.deps.db, query);
    return { oldest: ends?.oldest ?? 0, newest: ends?.newest ?? 0 };
  }

  #pass(): Promise<void> {
    return withRollups(this.deps.db, async (tx) => {
      for (const sighting of await resultOf<Sighting>(tx, ROLL_UP)) await this.deps.watch.note(tx, sighting);
    });
  }
}
