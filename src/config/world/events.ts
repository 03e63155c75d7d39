import { validateDetailed } from "node-cron";
import { setting, table } from "../../formats/settings/schema.ts";
import { list, parsedText, text } from "../../formats/settings/types.ts";

const cronExpression = parsedText(
  "cron expression",
  (typed) => (validateDetailed(typed).fields ? typed : undefined),
  'must be a cron expression such as "0 20 * * fri"',
);

export const eventsSchema = table(
  { comment: "Events that members play through with buttons." },
  { folder: setting(text, { comment: "Each folder in it is a pack of events.", default: "events" }) },
);

export const serverEventsSchema = table(
  { comment: "Events on this server." },
  {
    schedule: setting(list(cronExpression), {
      comment: "When the next event is drawn, in this server's zone.",
      default: [],
      example: ["0 20 * * fri,sat"],
    }),
  },
);
