import type { Actor } from "../../../core/actor.ts";
import type { Clock } from "../../../core/clock.ts";
import type { Access } from "../../access/access.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import { firstOfLast } from "../days.ts";
import type { Rollups } from "../store/rollups.ts";

export interface Asked {
  readonly applicant?: string | undefined;
  /** Without it, all that is kept. */
  readonly days?: number | undefined;
}

export interface Period {
  readonly applicant: Applicant;
  readonly fromDay: number;
}

/** What every report begins with. */
export class Reader {
  constructor(
    private readonly deps: {
      readonly access: Access;
      readonly applicants: Applicants;
      readonly rollups: Pick<Rollups, "isNearlyCurrent" | "catchUp">;
      readonly clock: Clock;
    },
  ) {}

  /** Authorises, and makes sure that an event which was sent a moment ago is counted. */
  async begin(actor: Actor): Promise<void> {
    const { access, rollups } = this.deps;
    await access.require(actor, "telemetry.view");
    if (await rollups.isNearlyCurrent()) await rollups.catchUp(1);
  }

  async period(actor: Actor, { applicant, days }: Asked): Promise<Period> {
    await this.begin(actor);
    const { applicants, clock } = this.deps;
    return { applicant: applicants.pick(applicant), fromDay: days ? firstOfLast(days, clock.now()) : 0 };
  }
}
