import { parseLinePattern } from "../../formats/line-pattern.ts";
import { setting, table } from "../../formats/settings/schema.ts";
import { discordId, parsedText } from "../../formats/settings/types.ts";

const pattern = parsedText(
  "line pattern",
  parseLinePattern,
  "must begin with fixed text, and have some between any two {placeholders}",
);

export const patrolSchema = table(
  { comment: "For Rust only: console lines of SimplePatrolSignal that become notices." },
  {
    called: setting(pattern, {
      comment: "The line for a patrol that is called. Takes {player}, {tier}, and {position} or {grid}.",
      optional: true,
      example: "[SimplePatrolSignal] {player} called {tier} at {position}",
    }),
    killed: setting(pattern, {
      comment: "The line for one that is shot down.",
      optional: true,
      example: "[SimplePatrolSignal] {player} destroyed {tier}",
    }),
    expired: setting(pattern, {
      comment: "The line for one that leaves.",
      optional: true,
      example: "[SimplePatrolSignal] {tier} has left",
    }),
    channel: setting(discordId, {
      comment: "Where the notices go, if not to the announcements channel.",
      optional: true,
      example: "100000000000000024",
    }),
  },
);
