import {
  defineOption,
  invalid,
  matching,
  type Option,
  option,
  type Upload,
} from "../../src/dispatch/option.ts";
import { formatTerm, parseTerm, TERM_RULE, type Term } from "../../src/formats/term.ts";

export const LONGEST_REASON = 500;

export function reasonOption(description = "Why. A preset's name stands for its text"): Option<string> {
  return option.text(description, {
    max: LONGEST_REASON,
    complete({ typed }, { presets }) {
      const suggestions = Array.from(presets.all, ([name, { reason, durations }]) => ({
        name: `${name}: ${reason}${durations.length > 0 ? ` (${durations.map(formatTerm).join(", then ")})` : ""}`,
        value: name,
      }));
      return matching(suggestions, typed);
    },
  });
}

export function termOption(description: string): Option<Term> {
  return defineOption({
    type: "string",
    description,
    max: 40,
    parse(raw, name) {
      const term = parseTerm(String(raw));
      if (term !== undefined) return term;
      throw invalid(name, `${TERM_RULE}.`);
    },
  });
}

/** No larger than Discord lets the bot show again. */
export const evidenceOption: Option<Upload | undefined> = option
  .attachment("A screenshot, clip or log, which Garrison keeps", { maxMb: 10 })
  .optional();

export const serversOption: Option<string | undefined> = option.server({ all: true }).optional();
