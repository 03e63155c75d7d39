import { and, eq, gt, inArray, min, ne, or, type SQL } from "drizzle-orm";
import { type Clock, later, msUntil } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { plannedWipes } from "../../db/schema/planned-wipes.ts";
import { signal } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import {
  lateLimitOf,
  merge,
  nameOf,
  type Occurrence,
  occurrencesOf,
  type PlannedWipe,
  rulesOf,
  type WipeRule,
} from "./calendar-rules.ts";

export const CALENDAR_SIGNAL = "wipe-calendar";

type Row = typeof plannedWipes.$inferSelect;

function rowsOf({ id }: GameServer, { parts }: PlannedWipe): SQL | undefined {
  return and(
    eq(plannedWipes.server, id),
    inArray(
      plannedWipes.at,
      parts.map(({ at }) => at),
    ),
  );
}

/** Stores what became of occurrences. One that is done stays so, and one that is planned again is announced again. */
export async function markWipes(
  tx: Db,
  server: Pick<GameServer, "id">,
  parts: readonly Omit<Occurrence, "forced">[],
  state: Row["state"],
): Promise<void> {
  for (const { at, kind, rule } of parts) {
    await tx
      .insert(plannedWipes)
      .values({ server: server.id, at, kind, rule, state })
      .onConflictDoUpdate({
        target: [plannedWipes.server, plannedWipes.at, plannedWipes.rule],
        set: { state, kind, ...(state === "planned" && { noticedMs: null }) },
        setWhere: ne(plannedWipes.state, "done"),
      });
  }
  await signal(tx, CALENDAR_SIGNAL);
}

/** The wipes that are to come: the rules in the config and the one-off dates, less what has been dealt with. */
export class WipeCalendar {
  readonly #rules = new Map<GameServer, readonly WipeRule[]>();

  constructor(private readonly deps: { readonly db: Db; readonly fleet: Fleet; readonly clock: Clock }) {
    for (const server of deps.fleet.all) this.#rules.set(server, rulesOf(server));
  }

  rules(server: GameServer): readonly WipeRule[] {
    return this.#rules.get(server) ?? [];
  }

  /** Its time has passed if the wipe is still waiting, as the monthly one does for its build. */
  async next(server: GameServer): Promise<PlannedWipe | undefined> {
    return (await this.upcoming(server, 1))[0];
  }

  async upcoming(server: GameServer, count: number): Promise<PlannedWipe[]> {
    const now = this.deps.clock.now();
    const rows = await this.deps.db
      .select()
      .from(plannedWipes)
      .where(
        and(
          eq(plannedWipes.server, server.id),
          or(eq(plannedWipes.state, "planned"), gt(plannedWipes.at, now)),
        ),
      );
    const isStored = ({ at, rule }: Occurrence): boolean =>
      rows.some((row) => row.rule === rule && row.at.getTime() === at.getTime());
    const computed = this.rules(server)
      .flatMap((rule) => occurrencesOf(rule, now, count + rows.length))
      .filter((occurrence) => !isStored(occurrence));
    const planned = rows.filter(({ state }) => state === "planned");
    return merge([...computed, ...planned.flatMap((row) => this.#read(server, row))]).slice(0, count);
  }

  /** The wipes that were called off, and could still take place. */
  async calledOff(server: GameServer): Promise<PlannedWipe[]> {
    const { db, clock } = this.deps;
    const recent = gt(plannedWipes.at, later(clock.now(), -lateLimitOf({ forced: true })));
    const rows = await db
      .select()
      .from(plannedWipes)
      .where(and(eq(plannedWipes.server, server.id), eq(plannedWipes.state, "cancelled"), recent));
    return merge(rows.flatMap((row) => this.#read(server, row))).filter(
      (wipe) => -msUntil(clock, wipe.at) < lateLimitOf(wipe),
    );
  }

  /** Stores an occurrence, so that it is still due after its time. One that has been dealt with stays so. */
  async remember(tx: Db, server: GameServer, { at, kind, rule }: Omit<Occurrence, "forced">): Promise<void> {
    await tx
      .insert(plannedWipes)
      .values({ server: server.id, at, kind, rule, state: "planned" })
      .onConflictDoNothing();
    await signal(tx, CALENDAR_SIGNAL);
  }

  /** The servers that have a date, or a rule whose time is near. */
  async withStoredWipes(): Promise<GameServer[]> {
    const { db, fleet } = this.deps;
    const rows = await db
      .selectDistinct({ id: plannedWipes.server })
      .from(plannedWipes)
      .where(eq(plannedWipes.state, "planned"));
    return rows.flatMap(({ id }) => fleet.find(id) ?? []);
  }

  /** The shortest notice period of which the community has been told. */
  async noticed(tx: Db, server: GameServer, wipe: PlannedWipe): Promise<number | undefined> {
    const [row] = await tx
      .select({ ms: min(plannedWipes.noticedMs) })
      .from(plannedWipes)
      .where(rowsOf(server, wipe));
    return row?.ms ?? undefined;
  }

  async notice(tx: Db, server: GameServer, wipe: PlannedWipe, noticedMs: number): Promise<void> {
    for (const part of wipe.parts) await this.remember(tx, server, part);
    await tx.update(plannedWipes).set({ noticedMs }).where(rowsOf(server, wipe));
  }

  #read(server: GameServer, { at, kind, rule: name }: Row): Occurrence[] {
    if (name === "") return [{ at, kind, rule: name, forced: false }];
    const rule = this.rules(server).find((each) => nameOf(each) === name);
    return rule ? [{ at, kind: rule.kind, rule: name, forced: rule.forced }] : [];
  }
}
