import { type Infer, setting, table } from "../formats/settings/schema.ts";
import { clockTime, duration, flag, list, text, timeZone } from "../formats/settings/types.ts";

export const restartSchema = table(
  { comment: "Restarts of this server." },
  {
    daily: setting(list(clockTime), {
      comment: "The times of day at which it goes down. The countdown begins earlier.",
      default: [],
      example: ["04:00"],
    }),
    timezone: setting(timeZone, {
      comment: "The zone of this server's clock times, if it is not the one at the top of the file.",
      optional: true,
      example: "America/New_York",
    }),
    countdown: setting(duration, { comment: "How long players are warned.", default: "5m" }),
    countdownPoints: setting(list(duration), {
      comment:
        "The times left at which players are reminded. Without it, reminders come faster towards the end.",
      optional: true,
      example: ["2m", "1m", "30s", "10s"],
    }),
    chatNotices: setting(flag, { comment: "Whether the countdown is shown in game chat.", default: true }),
    tickCommand: setting(text, {
      comment:
        "A console command for each reminder, such as one of a plugin that draws on screen. Takes {seconds} and {reason}.",
      optional: true,
      example: "banner.show {seconds:sfmt::<min#2!>:<sec#2>}",
    }),
    skipWhenEmpty: setting(flag, { comment: "Whether an empty server skips the countdown.", default: false }),
    stopTimeout: setting(duration, {
      comment: "How long the game may take to exit before it is forced to.",
      default: "2m",
    }),
    startTimeout: setting(duration, {
      comment:
        "How long the game may take to be ready for players. After an update, a wipe or a restore it has twice that.",
      default: "30m",
    }),
  },
);

export type RestartConfig = Infer<typeof restartSchema>;
