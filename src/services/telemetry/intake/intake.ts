import { type Clock, SECOND } from "../../../core/clock.ts";
import { Emitter } from "../../../core/emitter.ts";
import { reportUnexpected } from "../../../core/errors.ts";
import type { Logger } from "../../../core/logger.ts";
import { mapPaced, Turns } from "../../../core/pace.ts";
import { isSameSecret } from "../../../core/same-secret.ts";
import { isOutage } from "../../../db/database.ts";
import type { Interest } from "../../../formats/json-skim/interest.ts";
import { truncate } from "../../../formats/text.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import type { EventStore } from "../store/event-store.ts";
import { Allowance } from "./allowance.ts";
import { readBatch } from "./batch.ts";
import { BatchRefusal } from "./contract.ts";
import { type FaultyEvent, judge, type SoundEvent } from "./event.ts";
import { type CommitLimits, GroupCommit } from "./group-commit.ts";
import { interestOf } from "./interest.ts";

export interface Receipt {
  readonly applicant: string;
  readonly accepted: number;
  readonly rejected: number;
}

interface IntakeDeps {
  readonly applicants: Applicants;
  readonly store: Pick<EventStore, "append">;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Bytes, and a time well within the minute that RitsuLib waits. */
const COMMIT: CommitLimits = { heaviest: 1024 * 1024, timeoutMs: 20 * SECOND };

/** Batches of this many bytes take turns, or commits under way would wait for their next step until all were read. */
const LARGE = 16 * 1024;

const AWAY = "Garrison's database is not answering. Send the batch again later.";

/** Takes batches. Every node does, whether it leads or not. */
export class Intake {
  readonly events: Emitter<{ received: Receipt }>;
  readonly #commits: GroupCommit<SoundEvent | FaultyEvent>;
  readonly #allowances: ReadonlyMap<string, Allowance>;
  readonly #interest: Interest;
  readonly #turns = new Turns();

  constructor(private readonly deps: IntakeDeps) {
    this.events = new Emitter(deps.log);
    this.#interest = interestOf(deps.applicants.all);
    this.#commits = new GroupCommit((events) => deps.store.append(events), COMMIT);
    this.#allowances = new Map(
      deps.applicants.all.flatMap(({ id, rateLimit }) => (rateLimit ? [[id, new Allowance(rateLimit)]] : [])),
    );
  }

  /** Resolves only once every event of the batch is committed. Throws a `BatchRefusal`. */
  async receive(body: Buffer, token: string | undefined): Promise<Receipt> {
    if (body.length > LARGE) await this.#turns.next();
    const { applicant, events } = await this.#judge(body, token);
    try {
      await this.#commits.add(events, body.length);
    } catch (error) {
      const cause = isOutage(error) ? AWAY : reportUnexpected(this.deps.log, error, "Storing telemetry");
      throw new BatchRefusal("unavailable", cause);
    }
    const rejected = events.filter((event) => "reason" in event).length;
    const receipt = { applicant: applicant.id, accepted: events.length - rejected, rejected };
    this.events.emit("received", receipt);
    return receipt;
  }

  /** By itself, so that what was built of the events is garbage before the wait for the commit. */
  async #judge(
    body: Buffer,
    token: string | undefined,
  ): Promise<{ applicant: Applicant; events: (SoundEvent | FaultyEvent)[] }> {
    const now = this.deps.clock.now().getTime();
    const batch = await readBatch(body, this.#interest, (id) => this.#admit(id, token, now));
    const applicant = batch.sender;
    const events = await mapPaced(batch.events, (event) => judge(event, applicant, now));
    return { applicant, events };
  }

  #admit(name: string, token: string | undefined, now: number): Applicant {
    const applicant = this.deps.applicants.find(name);
    if (!applicant)
      throw new BatchRefusal(
        "invalid_applicant",
        `This server takes no telemetry for "${truncate(name, 100)}".`,
      );
    if (applicant.token && !isSameSecret(token, applicant.token))
      throw new BatchRefusal(
        "unauthorized",
        "Send this applicant's token, as Authorization: Bearer <token>.",
      );
    const wait = this.#allowances.get(applicant.id)?.take(now);
    if (wait)
      throw new BatchRefusal(
        "rate_limited",
        `This applicant may send ${applicant.rateLimit} batches a minute.`,
        wait,
      );
    return applicant;
  }
}
