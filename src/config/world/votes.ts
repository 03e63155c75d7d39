import { SECOND } from "../../core/clock.ts";
import { type Complaint, type Infer, namedTables, setting, table } from "../../formats/settings/schema.ts";
import { duration, integer, matching, text } from "../../formats/settings/types.ts";
import { SIMPLE_NAMES } from "./items.ts";

export const consoleCommand = matching("console command", /^[^\p{Cc}\p{Zl}\p{Zp}]+$/u, "must be one line");

const SHORTEST = 10 * SECOND;

const topicSchema = table(
  {
    comment: "Something that linked players who are online can vote for with /vote.",
    validate: ({ open, remindEvery }): Complaint[] => [
      ...(open < SHORTEST ? [{ path: ["open"], message: "must be at least 10s" }] : []),
      ...(remindEvery > 0 && remindEvery < SHORTEST
        ? [{ path: ["remindEvery"], message: "must be 0 or at least 10s" }]
        : []),
    ],
  },
  {
    question: setting(text, { comment: "What players are asked.", example: "Kill the patrol helicopter?" }),
    command: setting(consoleCommand, { comment: "What runs if the vote passes.", example: "killhelis" }),
    percent: setting(integer(0, 100), { comment: "The share of voters who must agree.", default: 80 }),
    minVotes: setting(integer(1, 1000), { comment: "The fewest votes that can pass it.", default: 1 }),
    open: setting(duration, { comment: "How long a vote lasts.", default: "5m" }),
    remindEvery: setting(duration, {
      comment: "How often game chat is reminded. 0 is never.",
      default: "1m",
    }),
    cooldown: setting(duration, { comment: "How long after one vote the next can begin.", default: "10m" }),
  },
);

export const votesSchema = namedTables(topicSchema, { exampleName: "heli", names: SIMPLE_NAMES });

export type VoteTopic = Infer<typeof topicSchema>;
