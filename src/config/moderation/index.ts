import { namedTables, setting, table, type ValueType } from "../../formats/settings/schema.ts";
import {
  choice,
  discordId,
  duration,
  flag,
  integer,
  list,
  matching,
  parsedText,
  text,
} from "../../formats/settings/types.ts";
import { parseTerm, TERM_RULE, type Term } from "../../formats/term.ts";
import { CHAT_CHANNELS } from "../../games/rust/events.ts";

const term = parsedText("duration", parseTerm, TERM_RULE);

/** Unlike other lists, this keeps repeats: two offences in a row may cost the same. */
const terms: ValueType<readonly Term[]> = {
  ...list(term),
  normalize: (value) =>
    (Array.isArray(value) ? value : [value]).map((each) => term.normalize?.(each) ?? each),
};

const secret = matching("text", /^[\w-]{16,100}$/, "must be 16 to 100 letters, digits, - and _");

const presetSchema = table(
  { comment: "A reason that staff pick by its name." },
  {
    reason: setting(text, { comment: "What the case and the player are told.", example: "Racism in chat" }),
    durations: setting(terms, {
      comment: "The length of a player's first, second and later bans or mutes for it. The last one repeats.",
      default: [],
      example: ["1d", "7d", "permanent"],
    }),
  },
);

/** Tables at the top of the file. */
export const moderationSettings = {
  moderation: table(
    { comment: "Cases, and what is kept about players." },
    {
      keywords: setting(list(text), {
        comment:
          'Words in game chat of which staff are alerted. A "*" at either end stands for more letters.',
        default: [],
        example: ["admin", "cheat*"],
      }),
      chatRetention: setting(duration, { comment: "How long game chat is kept.", default: "30d" }),
      addressRetention: setting(duration, {
        comment: "How long an IP address is kept after its last use.",
        default: "90d",
      }),
      rolePoll: setting(duration, {
        comment: "How often linked members' roles are read, if any server's groups or whitelist need them.",
        default: "10m",
      }),
      presets: namedTables(presetSchema, {
        exampleName: "racism",
        names: { pattern: /^[\w-]{1,40}$/, rule: "a preset's name is up to 40 letters, digits, - and _" },
      }),
    },
  ),
};

/** Keys and tables of each server. */
export const moderationServerSettings = {
  moderation: table(
    {
      comment: "Bans, warnings and reports on this server.",
      validate: ({ copyBans, bansSecret }) =>
        copyBans || bansSecret
          ? []
          : [{ path: ["copyBans"], message: "can be false only with a bansSecret" }],
    },
    {
      warnCommand: setting(text, {
        comment:
          "A plugin's console command that shows a warning to one player. Takes {id}, {name} and {reason}.",
        optional: true,
        example: "pm.send {id} {reason}",
      }),
      bansSecret: setting(secret, {
        comment: "For Rust only: switches on GET /v1/bans/<secret>/<steamid>, for server.bansserverendpoint.",
        optional: true,
        secret: true,
        example: "${MAIN_BANS_SECRET}",
      }),
      copyBans: setting(flag, {
        comment:
          "Whether bans are written into the game's own list. Without that, only the endpoint keeps players out.",
        default: true,
      }),
      reportsKey: setting(secret, {
        comment:
          "For Rust only: switches on POST /v1/reports/<server>. The same as server.reportsserverendpointkey.",
        optional: true,
        secret: true,
        example: "${MAIN_REPORTS_KEY}",
      }),
    },
  ),
  chat: table(
    { comment: "For Rust only: the relay between game chat and this server's chat channel." },
    {
      relay: setting(list(choice(CHAT_CHANNELS)), {
        comment: "The game's chat channels that are shown in Discord.",
        default: ["global"],
      }),
      fromDiscord: setting(flag, {
        comment:
          "Whether what members write there is said in game. It needs the bot's Message Content intent.",
        default: false,
      }),
    },
  ),
  whitelist: table(
    { comment: "Who may play. The list itself is kept with /whitelist." },
    {
      enabled: setting(flag, {
        comment: "Whether players who are not on the list are kicked.",
        default: false,
      }),
      linkGrace: setting(duration, {
        comment: "How long a player who is not linked may stay, to type the code from /link.",
        default: "0s",
      }),
    },
  ),
  roleGroups: namedTables(
    table(
      { comment: "An Oxide or Carbon group, under its name there, whose members follow Discord roles." },
      {
        roles: setting(list(discordId), {
          comment:
            "A linked member with any of these is in the group. The guild's id stands for every member.",
          example: ["100000000000000033"],
        }),
      },
    ),
    {
      exampleName: "vip",
      names: {
        pattern: /^[a-z0-9_.-]{1,64}$/,
        rule: "a group's name is lower-case letters, digits, _ . and -",
      },
    },
  ),
};

/** Keys of each staff group. */
export const moderationStaffSettings = {
  maxDuration: setting(duration, {
    comment: "The longest ban or mute that the group may give. Without it, they may be permanent.",
    optional: true,
    example: "7d",
  }),
  rank: setting(integer(0, 1000), {
    comment:
      "Staff cannot act on staff of a higher rank. Between equal ranks, whoever may do more is higher.",
    default: 0,
  }),
};
