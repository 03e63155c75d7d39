import { type Complaint, optional, setting, table } from "../../formats/settings/schema.ts";
import { discordId, duration, flag, integer, matching, text } from "../../formats/settings/types.ts";
import { placeholdersOf } from "../../formats/template.ts";
import { suggest } from "../../formats/text.ts";
import { playerRanksSchema } from "./player-ranks.ts";

const REWARD_PLACEHOLDERS = ["killerId", "killer", "victimId", "victim"];

const alertsSchema = table(
  { comment: "What staff are told about this server's health." },
  {
    down: setting(flag, {
      comment: "Whether they are told that it is down, and that it is back.",
      default: true,
    }),
    downAfter: setting(duration, { comment: "How long it must be out of reach first.", default: "2m" }),
    lowFrameRate: setting(integer(0, 1000), {
      comment: "The frame rate below which it is struggling. 0 turns this alert off.",
      default: 15,
    }),
    lowFrameRateFor: setting(duration, {
      comment: "How long the frame rate must stay that low first.",
      default: "5m",
    }),
    channel: setting(discordId, {
      comment: "Where members are told too that it is down, and that it is back.",
      optional: true,
      example: "100000000000000022",
    }),
  },
);

const killFeedSchema = table(
  {
    comment: "For Rust only: who died, and how. Leaderboards count deaths whatever is set here.",
    validate: ({ reward = "" }): Complaint[] =>
      placeholdersOf(reward)
        .filter((name) => !REWARD_PLACEHOLDERS.includes(name))
        .map((name) => ({
          path: ["reward"],
          message: `has no placeholder {${name}}. ${suggest(name, REWARD_PLACEHOLDERS)}`,
        })),
  },
  {
    channel: setting(discordId, {
      comment: "The channel of the feed.",
      optional: true,
      example: "100000000000000024",
    }),
    gameChat: setting(flag, { comment: "Whether the feed is shown in game chat.", default: false }),
    npc: setting(flag, {
      comment: "Whether it has players who were killed by scientists, animals, the helicopter or the APC.",
      default: false,
    }),
    grid: setting(flag, { comment: "Whether it says where each death was.", default: false }),
    delay: setting(duration, {
      comment: "How long it holds each death back, so that nobody can follow it to a fight.",
      default: "0s",
    }),
    reward: setting(matching("console command", /^[^\r\n]+$/, "must be one line"), {
      comment:
        "A console command for each kill of a player by another. Takes {killerId}, {killer}, {victimId} and {victim}.",
      optional: true,
      example: "deposit {killerId} 2",
    }),
  },
);

const finalStandingSchema = table(
  { comment: "The leaders of a wipe, posted when it ends." },
  {
    enabled: setting(flag, { comment: "Whether they are posted.", default: true }),
    channel: setting(discordId, {
      comment: "Where, if not in the announcements channel.",
      optional: true,
      example: "100000000000000025",
    }),
  },
);

/** Tables at the top of the file. */
export const communitySettings = {
  community: table(
    { comment: "What members see, on all servers." },
    {
      presence: setting(flag, {
        comment: "Whether the bot's status shows how many are playing.",
        default: true,
      }),
      keepDeaths: setting(duration, {
        comment: "How long each single death is stored. Leaderboards keep their totals.",
        default: "365d",
      }),
    },
  ),
};

/** Keys and tables of each server. */
export const communityServerSettings = {
  connect: setting(
    matching("address", /^[\w.:[\]-]{1,100}$/, 'must be an address such as "play.example.com:28015"'),
    {
      comment: "The address that players join, for boards and announcements.",
      optional: true,
      example: "play.example.com:28015",
    },
  ),
  description: setting(text, {
    comment: "What a server info board says about it.",
    optional: true,
    example: "Vanilla, groups of up to four.",
  }),
  alerts: alertsSchema,
  killFeed: killFeedSchema,
  finalStanding: finalStandingSchema,
  playerRanks: optional(playerRanksSchema),
};
