import type { ValueType } from "../../formats/settings/schema.ts";
import { namedTables, setting, table } from "../../formats/settings/schema.ts";
import {
  discordId,
  duration,
  flag,
  integer,
  list,
  matching,
  parsedText,
} from "../../formats/settings/types.ts";
import { parseStack, SHORT_NAME, STACK_RULE, type Stack } from "../../games/rust/items/stack.ts";

/** Two equal entries are two stacks, so repeats are kept. */
export const stacks: ValueType<readonly Stack[]> = {
  ...list(parsedText("item", parseStack, STACK_RULE)),
  normalize: (value) => (Array.isArray(value) ? value : [value]),
};

export const SIMPLE_NAMES = {
  pattern: /^[a-z0-9][a-z0-9_-]{0,31}$/,
  rule: "must be up to 32 lower-case letters, digits, - and _",
} as const;

const priority = integer(-1000, 1000);
const PRIORITY = "Lower is drawn on first. The locker is at 0.";

export const itemsSchema = table(
  { comment: "For Rust only: the items that Garrison knows." },
  {
    extraNames: setting(
      list(matching("short name", SHORT_NAME, "must be an item's short name, in lower case")),
      {
        comment: "Exact short names to accept besides those in the item list.",
        default: [],
        example: ["rifle.m39"],
      },
    ),
  },
);

export const serverItemsSchema = table(
  { comment: "For Rust only: what players are owed on this server." },
  {
    deliverOnJoin: setting(flag, {
      comment: "Whether a locker is delivered when its player joins.",
      default: false,
    }),
    joinDelay: setting(duration, {
      comment: "How long that delivery waits for the player to wake.",
      default: "1m",
    }),
    restartReward: setting(stacks, {
      comment:
        "Goes into the locker of each player who comes back after a restart or an update has kicked them.",
      default: [],
      example: ["scrap 25"],
    }),
    restartRewardWithin: setting(duration, {
      comment: "How soon after the server is up they must be back.",
      default: "15m",
    }),
    kits: namedTables(
      table(
        { comment: "Items that every linked player can claim." },
        {
          items: setting(stacks, { comment: "What is in it.", example: ["wood 1000", "stonehatchet"] }),
          cooldown: setting(duration, {
            comment: "How long after its first use it is full again.",
            default: "1d",
          }),
          priority: setting(priority, { comment: PRIORITY, default: 10 }),
        },
      ),
      { exampleName: "starter", names: SIMPLE_NAMES },
    ),
    perks: namedTables(
      table(
        { comment: "Items that members with a Discord role can claim." },
        {
          roles: setting(list(discordId), {
            comment: "Any of these will do.",
            example: ["100000000000000033"],
          }),
          items: setting(stacks, { comment: "What they get.", example: ["scrap 100"] }),
          cooldown: setting(duration, {
            comment: "How long after its first use it is full again.",
            default: "1d",
          }),
          priority: setting(priority, { comment: PRIORITY, default: 20 }),
        },
      ),
      { exampleName: "vip", names: SIMPLE_NAMES },
    ),
  },
);
