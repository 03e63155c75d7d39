import {
  type Complaint,
  type Infer,
  namedTables,
  optional,
  setting,
  table,
} from "../formats/settings/schema.ts";
import { discordId, flag, integer, timeZone } from "../formats/settings/types.ts";
import { suggest } from "../formats/text.ts";
import { channelsSchema } from "./channels.ts";
import { communitySettings } from "./community/index.ts";
import { hostName } from "./host-name.ts";
import { maintenanceSettings } from "./maintenance/index.ts";
import { languageCode, messagesSchema } from "./messages.ts";
import { moderationSettings } from "./moderation/index.ts";
import { panelSettings } from "./panel/index.ts";
import { pluginsSettings } from "./plugins/index.ts";
import { selfUpdateSchema } from "./self-update.ts";
import { serverSchema } from "./server.ts";
import { type StaffGroup, staffGroupSchema } from "./staff.ts";
import { telemetrySettings } from "./telemetry/index.ts";
import { worldSettings } from "./world/index.ts";

const discordSchema = table(
  { comment: "The community's Discord server. The bot's token is DISCORD_TOKEN in .env." },
  {
    guildId: setting(discordId, {
      comment: "The only guild in which Garrison takes commands.",
      optional: true,
      aliases: ["guild"],
      example: "100000000000000010",
    }),
    hideStaffCommands: setting(flag, {
      comment:
        "Whether staff commands are listed only for administrators, and for the roles that you add under Server Settings > Integrations.",
      default: true,
    }),
    channels: channelsSchema,
  },
);

const httpSchema = table(
  { comment: "The HTTP interface. It has no TLS: put a proxy in front before you open it to a network." },
  {
    host: setting(hostName, { comment: "The address to listen on.", default: "127.0.0.1" }),
    port: setting(integer(0, 65535), {
      comment: "The port to listen on. 0 picks a free one.",
      default: 8787,
    }),
  },
);

function unknownServers(staff: ReadonlyMap<string, StaffGroup>, known: readonly string[]): Complaint[] {
  return [...staff].flatMap(([group, { servers = [] }]) =>
    servers.flatMap((name, index) => {
      const message = `there is no server "${name}". ${suggest(name, known)}`;
      return known.includes(name) ? [] : [{ path: ["staff", group, "servers", index], message }];
    }),
  );
}

export const configSchema = table(
  {
    comment: "Garrison's settings. Any text may hold ${VARIABLE}, and relative paths start at this file.",
    validate: ({ staff, servers }) => unknownServers(staff, [...servers.keys()]),
  },
  {
    timezone: setting(timeZone, {
      comment: "The IANA zone of every clock time. The machine's own zone is never used.",
      default: "UTC",
      example: "Europe/Berlin",
    }),
    language: setting(languageCode, { comment: "The language of what players read.", default: "en" }),
    discord: discordSchema,
    http: httpSchema,
    selfUpdate: optional(selfUpdateSchema),
    staff: namedTables(staffGroupSchema, { exampleName: "admin" }),
    servers: namedTables(serverSchema, {
      exampleName: "main",
      names: {
        pattern: /^(?!all$)[a-z0-9][\w-]{0,39}$/i,
        rule: 'a server\'s name is up to 40 letters, digits, - and _, and cannot be "all"',
      },
    }),
    ...maintenanceSettings,
    ...moderationSettings,
    ...communitySettings,
    ...telemetrySettings,
    ...pluginsSettings,
    ...panelSettings,
    ...worldSettings,
    messages: messagesSchema,
  },
);

export type Config = Infer<typeof configSchema>;
