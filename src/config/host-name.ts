import type { ValueType } from "../formats/settings/schema.ts";
import { matching } from "../formats/settings/types.ts";

export const hostName: ValueType<string> = matching(
  "host name",
  /^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i,
  "must be a host name or an IP address, with no port and no scheme",
);
