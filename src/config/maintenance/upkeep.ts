import { MINUTE } from "../../core/clock.ts";
import { type Complaint, setting, table } from "../../formats/settings/schema.ts";
import { clockTime, duration, flag, integer, list, text } from "../../formats/settings/types.ts";
import { webhook } from "../webhook.ts";

export const operationsSchema = table(
  { comment: "Restarts, updates, wipes and backups of all servers." },
  {
    webhook: setting(webhook, {
      comment: "A Discord webhook that is told of each start and result.",
      optional: true,
      secret: true,
      example: "${OPERATIONS_WEBHOOK}",
    }),
    keepSetAside: setting(duration, {
      comment: "How long replaced and wiped files are kept, and so how long a wipe can be undone.",
      default: "14d",
    }),
  },
);

export const updatesSchema = table(
  {
    comment: "For Rust only: updates of the game and its framework.",
    validate: ({ checkEvery }): Complaint[] =>
      checkEvery < MINUTE ? [{ path: ["checkEvery"], message: "must be at least 1m" }] : [],
  },
  {
    auto: setting(flag, {
      comment:
        "Whether updates are looked for and installed. A server with no host is restarted for a new Oxide.",
      default: false,
    }),
    checkEvery: setting(duration, { comment: "How often they are looked for.", default: "10m" }),
    pauseBeforeRestart: setting(duration, {
      comment: "How long before a daily restart the checks pause.",
      default: "30m",
    }),
    onlyServerProtocolUpdate: setting(flag, {
      comment: "Whether a new build is ignored for as long as the framework has no new release.",
      default: false,
    }),
    scheme: setting(text, {
      comment: "A file of rules such as oxide(su)=oxide, which replace the default logic.",
      optional: true,
      example: "scheme.txt",
    }),
  },
);

export const backupsSchema = table(
  {
    comment:
      "For Rust only: backups of the world and of plugins. One is also made before each update and wipe.",
  },
  {
    daily: setting(list(clockTime), {
      comment: "The times of day at which one is made.",
      default: [],
      example: ["05:00"],
    }),
    keep: setting(integer(1, 1000), {
      comment: "How many are kept of each cause: by command, daily, and before an operation.",
      default: 5,
    }),
    directory: setting(text, {
      comment: "Where they go on the host, from the server's folder. Another disk is safer.",
      default: ".garrison/backups",
      example: "/mnt/backups",
    }),
  },
);

export const watchdogSchema = table(
  { comment: "Recovery from crashes. It needs a host that can start the game." },
  {
    enabled: setting(flag, {
      comment: "Whether a game that has crashed or hung is started again.",
      default: false,
    }),
    hungAfter: setting(duration, {
      comment: "How long a game that was ready may be silent. A boot has restart.startTimeout.",
      default: "5m",
    }),
  },
);
