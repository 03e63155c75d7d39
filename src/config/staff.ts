import { covers, PERMISSIONS } from "../core/permissions.ts";
import { type Complaint, type Infer, setting, table } from "../formats/settings/schema.ts";
import { discordId, list, matching, text } from "../formats/settings/types.ts";
import { nearest } from "../formats/text.ts";
import { moderationStaffSettings } from "./moderation/index.ts";

const pattern = matching(
  "permissions",
  /^(\*|[a-z][\w.-]*(\.\*)?)$/,
  'must be a permission such as "restart.start", a family such as "restart.*", or "*"',
);

/** A warning only, so that one file can serve versions of Garrison that know different permissions. */
function unknownPatterns(key: string, patterns: readonly string[]): Complaint[] {
  const known = Object.keys(PERMISSIONS);
  return patterns.flatMap((typed, index) => {
    if (known.some((permission) => covers(typed, permission))) return [];
    const meant = nearest(typed, known);
    const message = `"${typed}" matches no permission${meant ? `. Did you mean "${meant}"?` : ""}`;
    return [{ path: [key, index], message, warning: true }];
  });
}

export const staffGroupSchema = table(
  {
    comment: "A staff group. Nothing is allowed by default, and the guild's owner may do everything.",
    validate: ({ allow, deny }) => [...unknownPatterns("allow", allow), ...unknownPatterns("deny", deny)],
  },
  {
    roles: setting(list(discordId), {
      comment: "The Discord roles whose members belong to the group.",
      default: [],
      example: ["100000000000000031"],
    }),
    servers: setting(list(text), {
      comment: "The servers on which the group counts. Without it, all of them.",
      optional: true,
      example: ["main"],
    }),
    allow: setting(list(pattern), { comment: "What the group may do.", default: [], example: ["*"] }),
    deny: setting(list(pattern), {
      comment: "What its members may not do, whatever any group allows.",
      default: [],
    }),
    rconCommands: setting(list(text), {
      comment: 'The console commands that "rcon.run" lets the group run, with any arguments.',
      default: [],
      example: ["status", "oxide.plugins"],
    }),
    ...moderationStaffSettings,
  },
);

export type StaffGroup = Infer<typeof staffGroupSchema>;
