import type { ValueType } from "../formats/settings/schema.ts";
import { parsedText } from "../formats/settings/types.ts";
import { parseWebhook } from "../outbox/destination.ts";

/** Read into what the outbox takes in place of a channel's id. Mark a setting of this type as secret. */
export const webhook: ValueType<string> = parsedText(
  "webhook URL",
  parseWebhook,
  "must be the URL of a Discord webhook. Copy it under the channel's Integrations > Webhooks",
);
