import { and, desc, eq, gt, inArray, isNull, lte, type SQL } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import type { Clock } from "../../../core/clock.ts";
import { locatePage, type Page } from "../../../core/page.ts";
import type { Db } from "../../../db/database.ts";
import { telemetryQuarantine as held } from "../../../db/schema/telemetry.ts";
import type { Access } from "../../access/access.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import { dig } from "../intake/contract.ts";
import { judge, type SoundEvent } from "../intake/event.ts";
import type { EventStore } from "./event-store.ts";

export type Quarantined = typeof held.$inferSelect;

export interface Replayed {
  readonly accepted: number;
  readonly remaining: number;
}

interface QuarantineDeps {
  readonly db: Db;
  readonly access: Access;
  readonly applicants: Applicants;
  readonly store: EventStore;
  readonly clock: Clock;
}

const PER_PAGE = 10;

function waitingOf({ id }: Applicant): SQL | undefined {
  return and(eq(held.applicant, id), isNull(held.replayedAt));
}

/** The events that were kept and not accepted. */
export class Quarantine {
  constructor(private readonly deps: QuarantineDeps) {}

  async list(actor: Actor, typed: string | undefined, wanted: number): Promise<Page<Quarantined>> {
    const { db, access, applicants } = this.deps;
    await access.require(actor, "telemetry.view");
    const waiting = waitingOf(applicants.pick(typed));
    const { offset, ...place } = locatePage(await db.$count(held, waiting), wanted, PER_PAGE);
    const items = await db
      .select()
      .from(held)
      .where(waiting)
      .orderBy(desc(held.id))
      .limit(PER_PAGE)
      .offset(offset);
    return { ...place, items };
  }

  /** Judges them again by today's rules and config. One that names another known applicant is filed under that one. */
  replay(actor: Actor, typed: string | undefined, only: number | undefined): Promise<Replayed> {
    const { db, access, applicants, store, clock } = this.deps;
    const detail = `replay ${only ?? typed ?? ""}`.trim();
    return access.perform(actor, { permission: "telemetry.manage", detail }, async () => {
      const waiting = waitingOf(applicants.pick(typed));
      let [accepted, after] = [0, (only ?? 1) - 1];
      for (;;) {
        const chosen = and(waiting, gt(held.id, after), only === undefined ? undefined : lte(held.id, only));
        const rows = await db.select().from(held).where(chosen).orderBy(held.id).limit(100);
        if (rows.length === 0) return { accepted, remaining: await db.$count(held, waiting) };
        const passed = rows.flatMap((row) => this.#rejudge(row).map((event) => ({ id: row.id, event })));
        await store.append(passed.map(({ event }) => event));
        await db
          .update(held)
          .set({ replayedAt: clock.now() })
          .where(
            inArray(
              held.id,
              passed.map(({ id }) => id),
            ),
          );
        accepted += passed.length;
        after = rows.at(-1)?.id ?? after;
      }
    });
  }

  #rejudge({ raw, receivedAt }: Quarantined): SoundEvent[] {
    const value: unknown = JSON.parse(raw);
    const named = dig(value, "applicantId");
    const applicant = typeof named === "string" ? this.deps.applicants.find(named) : undefined;
    const event = applicant && judge(value, raw, applicant, receivedAt.getTime());
    return event && "promoted" in event ? [event] : [];
  }
}
