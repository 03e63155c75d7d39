import { type Interest, members } from "../../../formats/json-skim/interest.ts";
import type { Applicant } from "../applicants.ts";

const PROPERTIES = [
  ...["anonymous_install_id", "session_id", "ritsulib_version", "game_version", "platform", "game_language"],
  ...["owner_mod_id", "exception_type"],
];

function scalars(names: readonly string[]): Record<string, Interest> {
  return Object.fromEntries(names.map((name) => [name, "scalar"]));
}

/** All that `judge` and `promote` look at in an event of these applicants. The rest is only checked and hashed. */
export function interestOf(applicants: readonly Applicant[]): Interest {
  const payload = members({
    applicant_payload: members({ exception: "whole" }),
    base_payload: members({ mods: "whole", loaded_mods: "whole" }),
  });
  const properties = members(
    scalars([...PROPERTIES, ...applicants.map(({ versionProperty }) => versionProperty)]),
  );
  const texts = scalars(["schema", "eventName", "requestId", "category", "timestampUtc"]);
  return members({ ...texts, applicantId: "caseless", properties, payload }, "scalar");
}
