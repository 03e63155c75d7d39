import type { Sql } from "postgres";
import { DAY, MINUTE } from "../../../core/clock.ts";
import { messageOf } from "../../../core/errors.ts";
import type { Logger } from "../../../core/logger.ts";
import { isOutage } from "../../../db/database.ts";
import type { Applicant } from "../applicants.ts";
import { dayOf } from "../days.ts";
import { oldestBelieved, type SoundEvent } from "../intake/event.ts";

/** The days in one partition. Queries slow down with the number of partitions, so longer retention gets wider ones. */
export function widthOf({ retention = Number.POSITIVE_INFINITY }: Applicant): number {
  if (retention <= 100 * DAY) return 1;
  return retention <= 730 * DAY ? 7 : 28;
}

/** Makes the partitions that events need. An event that has none is kept among the strays, so nothing depends on it. */
export class Partitions {
  readonly #asked = new Map<string, Promise<unknown>>();

  constructor(private readonly deps: { readonly sql: Sql; readonly log: Logger }) {}

  async prepare(events: readonly SoundEvent[]): Promise<void> {
    const firsts = events.filter(
      ({ applicant, day }, index) =>
        day !== events[index - 1]?.day || applicant !== events[index - 1]?.applicant,
    );
    for (const { applicant, day, receivedAt } of firsts) {
      const name = `${day} ${applicant.id}`;
      if (day < dayOf(oldestBelieved(applicant, receivedAt)) || day > dayOf(receivedAt) + 1) continue;
      if (!this.#asked.has(name)) this.#asked.set(name, this.#make(name, applicant, day));
      await this.#asked.get(name);
    }
  }

  #make(name: string, applicant: Applicant, day: number): Promise<unknown> {
    const { sql, log } = this.deps;
    return sql`select telemetry_partition(${applicant.id}, ${day}, ${widthOf(applicant)})`.catch(
      (error: unknown) => {
        log.debug(`A partition will be made later: ${messageOf(error)}`);
        setTimeout(() => this.#asked.delete(name), isOutage(error) ? 0 : MINUTE).unref();
      },
    );
  }
}
