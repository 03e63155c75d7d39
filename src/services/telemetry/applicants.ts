import type { ApplicantConfig, TelemetryConfig } from "../../config/telemetry/index.ts";
import { Refusal } from "../../core/refusal.ts";
import { listSome, suggest, truncate } from "../../formats/text.ts";

export interface Applicant extends ApplicantConfig {
  /** In lower case, as it is stored. */
  readonly id: string;
  /** As the config spells it. */
  readonly name: string;
}

/** The mods that may send telemetry. */
export class Applicants {
  readonly all: readonly Applicant[];

  constructor({ applicants }: TelemetryConfig) {
    this.all = [...applicants].map(([name, config]) => ({ ...config, id: name.toLowerCase(), name }));
  }

  find(name: string): Applicant | undefined {
    const wanted = name.toLowerCase();
    return this.all.find(({ id }) => id === wanted);
  }

  /** The one that was named, or else the only one. */
  pick(typed: string | undefined): Applicant {
    const names = this.all.map(({ name }) => name);
    if (names.length === 0)
      throw new Refusal(
        "not_found",
        'No mod may send telemetry yet. Add [telemetry.applicants."<its id>"] to garrison.toml.',
      );
    if (typed === undefined && names.length > 1)
      throw new Refusal("invalid_input", `Say which applicant: ${listSome(names)}.`);
    const found = typed === undefined ? this.all[0] : this.find(typed);
    if (found) return found;
    const shown = truncate(typed ?? "", 100);
    throw new Refusal("not_found", `There is no applicant "${shown}". ${suggest(shown, names)}`);
  }
}
