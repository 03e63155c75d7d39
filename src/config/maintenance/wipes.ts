import { type Infer, setting, table, tableList } from "../../formats/settings/schema.ts";
import { choice, duration, flag, integer, list, matching, parsedText } from "../../formats/settings/types.ts";
import { parseWeekdayRule, RULE_EXAMPLES } from "../../formats/weekday-rule.ts";

export const WIPE_KINDS = ["map", "full"] as const;
export type WipeKind = (typeof WIPE_KINDS)[number];

export const SEEDS = { min: 1, max: 2_147_483_647 } as const;
export const SIZES = { min: 1000, max: 6000 } as const;

/** A path below the framework's data folder. A star stands for any part of one name. */
export const DATA_PATH = /^(?![/\\]|[A-Za-z]:|(.*[/\\])?\.\.?([/\\]|$))[^\p{Cc}]+$/u;

const rule = parsedText("weekday rule", parseWeekdayRule, `must be a rule such as ${RULE_EXAMPLES}`);
const dataPaths = list(matching("path", DATA_PATH, "must be a path inside the framework's data folder"));

export const wipesSchema = table(
  { comment: "For Rust only: wipes of this server." },
  {
    forceWipe: setting(choice(WIPE_KINDS), {
      comment: "Switches on the monthly wipe of this kind. It waits for the new build, and installs it.",
      optional: true,
      example: "map",
    }),
    forceWipeAt: setting(rule, {
      comment: "When the monthly build is expected.",
      default: "first thursday 19:00 Europe/London",
    }),
    randomSeed: setting(flag, { comment: "Whether each wipe draws a new seed.", default: false }),
    seeds: setting(list(integer(SEEDS.min, SEEDS.max)), {
      comment: "Seeds that wipes take in turn. With neither this nor randomSeed, the map stays the same.",
      default: [],
      example: [1337, 20_270_107],
    }),
    pluginData: setting(dataPaths, {
      comment:
        "Files and folders in the framework's data folder that every wipe clears. * matches within a name.",
      default: [],
      example: ["NTeleportationHome.json"],
    }),
    fullPluginData: setting(dataPaths, {
      comment: "More of them, which only a full wipe clears.",
      default: [],
      example: ["Backpacks/*.json"],
    }),
    notices: setting(list(duration), {
      comment: "How long before a planned wipe the announcements channel is told.",
      default: ["1d", "1h"],
    }),
    approval: setting(flag, {
      comment: "Whether a wipe that is asked for by command needs a second staff member.",
      default: false,
    }),
    calendar: tableList(
      table(
        { comment: "A wipe that comes round. Wipes within 12 hours of each other merge into the larger." },
        {
          when: setting(rule, {
            comment: `Such as ${RULE_EXAMPLES}.`,
            example: "every thursday 19:00",
          }),
          kind: setting(choice(WIPE_KINDS), {
            comment: "A full wipe also clears blueprints and player data.",
            default: "map",
          }),
        },
      ),
    ),
  },
);

export type WipesConfig = Infer<typeof wipesSchema>;
