import { type Complete, defineOption, invalid, type Option } from "../../src/dispatch/option.ts";

/** The number of something stored. It is a text option, so that staff can search by words while they type. */
export function numberedOption(description: string, complete: Complete): Option<number> {
  return defineOption({
    ...{ type: "string", description, max: 100, complete },
    parse(raw, name) {
      const digits = /^#?(\d{1,15})$/.exec(String(raw).trim())?.[1];
      if (digits === undefined) throw invalid(name, "must be a number. Pick one of the suggestions.");
      return Number(digits);
    },
  });
}
