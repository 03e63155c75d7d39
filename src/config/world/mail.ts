import { setting, table } from "../../formats/settings/schema.ts";
import { duration, flag, integer } from "../../formats/settings/types.ts";
import { consoleCommand } from "./votes.ts";

export const mailSchema = table(
  { comment: "Mail between linked players." },
  {
    enabled: setting(flag, { comment: "Whether mail can be sent.", default: true }),
    perHour: setting(integer(1, 1000), {
      comment: "How many letters a player may send in an hour.",
      default: 10,
    }),
    unreadPerSender: setting(integer(1, 1000), {
      comment: "How many unread letters from one player may wait for another.",
      default: 3,
    }),
    retention: setting(duration, { comment: "How long a letter is kept.", default: "90d" }),
  },
);

export const serverMailSchema = table(
  { comment: "Mail on this server." },
  {
    noticeCommand: setting(consoleCommand, {
      comment:
        "A plugin's console command that tells one player of new mail. Takes {playerId} and {notice}, which never holds the letter.",
      optional: true,
      example: "sayto {playerId} {notice}",
    }),
  },
);
