import { desc, inArray, type SQL, sql } from "drizzle-orm";
import type { Actor } from "../../../core/actor.ts";
import type { Clock } from "../../../core/clock.ts";
import { locatePage, type Page } from "../../../core/page.ts";
import { Refusal } from "../../../core/refusal.ts";
import type { Db } from "../../../db/database.ts";
import { telemetryQuarantine as held } from "../../../db/schema/telemetry.ts";
import type { Interest } from "../../../formats/json-skim/interest.ts";
import { JsonSkimmer } from "../../../formats/json-skim/skimmer.ts";
import type { Access } from "../../access/access.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import { dig, LIMITS } from "../intake/contract.ts";
import { judge, type SoundEvent } from "../intake/event.ts";
import { interestOf } from "../intake/interest.ts";
import type { EventStore } from "./event-store.ts";
import { type Scanned, scan } from "./scan.ts";
import { millis } from "./statements.ts";

export type Quarantined = typeof held.$inferSelect;

type Waiting = Scanned & Readonly<Record<"id" | "receivedAt", number>>;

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

function waitingOf({ id }: Applicant): SQL {
  return sql`applicant = ${id} and replayed_at is null`;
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
    const { db, access, applicants } = this.deps;
    const detail = `replay ${only ?? typed ?? ""}`.trim();
    return access.perform(actor, { permission: "telemetry.manage", detail }, async () => {
      const waiting = waitingOf(applicants.pick(typed));
      const where = only === undefined ? waiting : sql`${waiting} and id = ${only}`;
      if (only !== undefined && (await db.$count(held, where)) === 0)
        throw new Refusal("not_found", `There is no event ${only} in quarantine. See /telemetry quarantine.`);
      const columns = sql`id::float8 as id, ${millis("received_at")} as "receivedAt"`;
      let accepted = 0;
      await scan<Waiting>(db, { table: "telemetry_quarantine", columns, where }, async (rows) => {
        accepted += await this.#release(rows);
        return true;
      });
      return { accepted, remaining: await db.$count(held, waiting) };
    });
  }

  /** Stores those that are sound now, and returns how many they are. */
  async #release(rows: readonly Waiting[]): Promise<number> {
    const { db, applicants, store, clock } = this.deps;
    const interest = interestOf(applicants.all);
    const passed = new Map(
      rows.flatMap((row) => this.#rejudge(row, interest).map((event) => [row.id, event])),
    );
    await store.append([...passed.values()]);
    await db
      .update(held)
      .set({ replayedAt: clock.now() })
      .where(inArray(held.id, [...passed.keys()]));
    return passed.size;
  }

  #rejudge({ raw, receivedAt }: Waiting, interest: Interest): SoundEvent[] {
    const skimmed = new JsonSkimmer(Buffer.from(raw), LIMITS).skim(interest);
    const named = dig(skimmed.value, "applicantId");
    const applicant = typeof named === "string" ? this.deps.applicants.find(named) : undefined;
    const event = applicant && judge(skimmed, applicant, receivedAt);
    return event && "promoted" in event ? [event] : [];
  }
}
