import { type Clock, SECOND } from "../../../core/clock.ts";
import { Emitter } from "../../../core/emitter.ts";
import { reportUnexpected } from "../../../core/errors.ts";
import type { Logger } from "../../../core/logger.ts";
import { mapPaced } from "../../../core/pace.ts";
import { isSameSecret } from "../../../core/same-secret.ts";
import { isOutage } from "../../../db/database.ts";
import { truncate } from "../../../formats/text.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import type { EventStore } from "../store/event-store.ts";
import { Allowance } from "./allowance.ts";
import { asJson, readBatch } from "./batch.ts";
import { BatchRefusal } from "./contract.ts";
import { type FaultyEvent, judge, type SoundEvent } from "./event.ts";
import { type CommitLimits, GroupCommit } from "./group-commit.ts";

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

const AWAY = "Garrison's database is not answering. Send the batch again later.";

/** Takes batches. Every node does, whether it leads or not. */
export class Intake {
  readonly events: Emitter<{ received: Receipt }>;
  readonly #commits: GroupCommit<SoundEvent | FaultyEvent>;
  readonly #allowances: ReadonlyMap<string, Allowance>;

  constructor(private readonly deps: IntakeDeps) {
    this.events = new Emitter(deps.log);
    this.#commits = new GroupCommit((events) => deps.store.append(events), COMMIT);
    this.#allowances = new Map(
      deps.applicants.all.flatMap(({ id, rateLimit }) => (rateLimit ? [[id, new Allowance(rateLimit)]] : [])),
    );
  }

  /** Resolves only once every event of the batch is committed. Throws a `BatchRefusal`. */
  async receive(body: Buffer, token: string | undefined): Promise<Receipt> {
    const now = this.deps.clock.now().getTime();
    const batch = readBatch(body);
    const applicant = this.#admit(batch.applicantId, token, now);
    const events = await mapPaced(batch.events, (raw) => {
      const value: unknown = asJson(() => JSON.parse(raw));
      return judge(value, raw, applicant, now);
    });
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
