import { MINUTE } from "../../core/clock.ts";
import { type Complaint, setting, table } from "../../formats/settings/schema.ts";
import { discordId, duration, exactText, flag, list, text } from "../../formats/settings/types.ts";

const pluginsSchema = table(
  {
    comment: "Updates of Oxide and Carbon plugins, on all servers.",
    validate: ({ checkEvery }): Complaint[] =>
      checkEvery !== undefined && checkEvery < 15 * MINUTE
        ? [{ path: ["checkEvery"], message: "must be at least 15m" }]
        : [],
  },
  {
    checkEvery: setting(duration, {
      comment: "How often the catalogues are asked. Without it, only /plugins check asks them.",
      optional: true,
      example: "6h",
    }),
    channel: setting(discordId, {
      comment: "Where new releases are announced, if not in the staff log.",
      optional: true,
      example: "100000000000000024",
    }),
    exclude: setting(list(text), {
      comment: "Plugins that checks and updates leave alone, and uploads too unless they name a server.",
      default: [],
      example: ["MyOwnPlugin"],
    }),
    uploadThread: setting(discordId, {
      comment:
        "A thread or channel whose .cs files go to the servers that need them. It needs the Message Content intent.",
      optional: true,
      example: "100000000000000025",
    }),
    codeflingToken: setting(exactText, {
      comment: "An API key of the Codefling account that owns your plugins, to download their updates.",
      optional: true,
      secret: true,
      example: "${CODEFLING_TOKEN}",
    }),
  },
);

const serverPluginsSchema = table(
  { comment: "For Rust only: updates of this server's plugins." },
  {
    exclude: setting(list(text), {
      comment: "Plugins that are left out here, besides those in plugins.exclude.",
      default: [],
      example: ["Kits"],
    }),
    updateWithServer: setting(flag, {
      comment: "Whether their new releases go in with each update of the game or its framework.",
      default: false,
    }),
  },
);

/** Tables at the top of the file. */
export const pluginsSettings = { plugins: pluginsSchema };

/** Keys and tables of each server. */
export const pluginsServerSettings = { plugins: serverPluginsSchema };
