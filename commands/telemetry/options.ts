import { matching, type Option, option } from "../../src/dispatch/option.ts";

export const applicant: Option<string | undefined> = option
  .text("Which mod, if there are several", {
    max: 100,
    complete: ({ typed }, { telemetry }) =>
      matching(
        telemetry.applicants.all.map(({ name }) => ({ name, value: name })),
        typed,
      ),
  })
  .optional();

export const USUAL_DAYS = 30;

export function days(fallback: number | "all"): Option<number | undefined> {
  return option
    .integer(`How many days back, today included. The default is ${fallback}`, { min: 1, max: 3660 })
    .optional();
}

export const event: Option<string | undefined> = option.text("Only events of this name").optional();
export const install: Option<string> = option.text("An anonymous_install_id");
export const errorId: Option<number> = option.integer("The error's number", { min: 1, max: 2 ** 31 });
