import { type Infer, setting, table } from "../formats/settings/schema.ts";
import { discordId } from "../formats/settings/types.ts";

export const channelsSchema = table(
  { comment: "Where Garrison posts. Each is optional, and a server's own choice comes before the guild's." },
  {
    staffLog: setting(discordId, {
      comment: "Progress, results and alerts. Keep it private to staff.",
      optional: true,
      example: "100000000000000021",
    }),
    announcements: setting(discordId, {
      comment: "Notices for the whole community.",
      optional: true,
      example: "100000000000000022",
    }),
    chat: setting(discordId, { comment: "Game chat.", optional: true, example: "100000000000000023" }),
    reports: setting(discordId, {
      comment: "Players' reports and keyword alerts. Without it, they go to the staff log.",
      optional: true,
      example: "100000000000000024",
    }),
  },
);

export type ChannelsConfig = Infer<typeof channelsSchema>;
