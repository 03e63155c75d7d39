import { MINUTE } from "../../core/clock.ts";
import { COLOR_RULE, IMAGE_RULE, parseColor, parseImageUrl } from "../../formats/appearance.ts";
import { parseOrdering, RANK_FIELDS, type RankField } from "../../formats/player-ranks.ts";
import {
  type Complaint,
  type Infer,
  optional,
  type SettingsNode,
  setting,
  table,
} from "../../formats/settings/schema.ts";
import {
  choice,
  discordId,
  duration,
  exactText,
  flag,
  integer,
  list,
  matching,
  parsedText,
  text,
} from "../../formats/settings/types.ts";
import { webhook } from "../webhook.ts";

export const RANK_CATEGORIES = [
  "pvp",
  "pve",
  "resources",
  "explosives",
  "events",
  "build",
  "server",
] as const;
export type RankCategory = (typeof RANK_CATEGORIES)[number];

export interface CategoryConfig {
  readonly enabled: boolean;
  readonly channel: string | undefined;
  readonly webhook: string | undefined;
  readonly fields: readonly RankField[];
  readonly orderBy: readonly RankField[];
  readonly color: number;
  readonly image: string | undefined;
}

const field = { ...choice(RANK_FIELDS), name: "statistic" };
const ordering = parsedText(
  "statistic or sum",
  parseOrdering,
  'must be a statistic of Player Ranks, or a sum such as "HeliKills + APCKills"',
);
/** With more, the longest names would not fit in one message. */
const MOST_FIELDS = 10;

function category(
  comment: string,
  color: string,
  orderBy: string,
  fields: RankField[],
): SettingsNode<CategoryConfig> {
  return table(
    {
      comment,
      validate: (values): Complaint[] =>
        values.fields.length > MOST_FIELDS
          ? [{ path: ["fields"], message: `takes up to ${MOST_FIELDS} statistics` }]
          : [],
    },
    {
      enabled: setting(flag, { comment: "Whether it is shown.", default: true }),
      channel: setting(discordId, {
        comment: "A channel of its own.",
        optional: true,
        example: "100000000000000025",
      }),
      webhook: setting(webhook, {
        comment: "A webhook in place of a channel.",
        optional: true,
        secret: true,
        example: "${RANKS_WEBHOOK}",
      }),
      fields: setting(list(field), { comment: "The statistics that are shown.", default: fields }),
      orderBy: setting(ordering, { comment: "What players are ranked by.", default: orderBy }),
      color: setting(parsedText("colour", parseColor, COLOR_RULE), {
        comment: "The colour of its edge.",
        default: color,
      }),
      image: setting(parsedText("URL", parseImageUrl, IMAGE_RULE), {
        comment: "A picture under it.",
        optional: true,
        example: "https://example.com/banner.png",
      }),
    },
  );
}

const mysqlSchema = table(
  {
    comment:
      "The plugin's MySQL or MariaDB table. Without this, its data file is read. Garrison needs only SELECT.",
  },
  {
    host: setting(text, { comment: "Where it listens.", default: "127.0.0.1" }),
    port: setting(integer(1, 65535), { comment: "Its port.", default: 3306 }),
    database: setting(text, { comment: "The database.", example: "rust" }),
    user: setting(text, { comment: "The user.", example: "garrison" }),
    password: setting(exactText, {
      comment: "The user's password.",
      optional: true,
      secret: true,
      example: "${RANKS_PASSWORD}",
    }),
    table: setting(
      matching("table name", /^[\w$-]{1,64}$/, "must be a table's name, of letters, digits, - and _"),
      {
        comment: "The table.",
        default: "playerranksdb",
        aliases: ["tablename"],
      },
    ),
    tls: setting(flag, {
      comment: "Whether to connect with TLS, and check the certificate.",
      default: false,
    }),
  },
);

export const playerRanksSchema = table(
  {
    comment: "Leaderboards from the Player Ranks plugin. Without this table, it is not read.",
    validate: ({ every }): Complaint[] =>
      every < MINUTE ? [{ path: ["every"], message: "must be at least 1m" }] : [],
  },
  {
    channel: setting(discordId, {
      comment: "Where the categories are kept current. Without a channel, one is only in /leaderboard.",
      optional: true,
      example: "100000000000000025",
    }),
    every: setting(duration, { comment: "How often the statistics are read.", default: "5m" }),
    top: setting(integer(1, 10), { comment: "How many players a category shows.", default: 5 }),
    admins: setting(flag, { comment: "Whether the server's admins are ranked.", default: true }),
    file: setting(text, {
      comment: "The data file, from the server's folder, if it is not in the framework's data folder.",
      optional: true,
      example: "oxide/data/PlayerRanks.json",
    }),
    mysql: optional(mysqlSchema),
    pvp: category("Fights between players.", "#ed4245", "PVPKills", [
      "PVPKills",
      "Deaths",
      "KDR",
      "HeadShots",
      "Suicides",
      "BulletsFired",
      "ArrowsFired",
    ]),
    pve: category("Animals and NPCs.", "#3ba55d", "PVEKills", ["PVEKills", "NPCKills"]),
    resources: category("Gathering.", "#f0b232", "ResourcesGathered", [
      "ResourcesGathered",
      "PlantsGathered",
      "BarrelsDestroyed",
    ]),
    explosives: category("Raiding.", "#e67e22", "RocketsLaunched + ExplosivesThrown", [
      "RocketsLaunched",
      "MLRSFired",
      "ExplosivesThrown",
    ]),
    events: category("The helicopter and the APC.", "#9b59b6", "HeliKills + APCKills", [
      "HeliKills",
      "HeliHits",
      "APCKills",
      "APCHits",
    ]),
    build: category("Building.", "#3498db", "StructuresBuilt", [
      "StructuresBuilt",
      "StructuresDemolished",
      "ItemsDeployed",
      "EntitiesRepaired",
      "StructuresUpgraded",
    ]),
    server: category("The totals of the whole server, and its leading player.", "#5865f2", "TimePlayed", [
      "PVPKills",
      "PVEKills",
      "Deaths",
      "BulletsFired",
      "RocketsLaunched",
      "StructuresBuilt",
      "ResourcesGathered",
      "TimePlayed",
    ]),
  },
);

export type PlayerRanksConfig = Infer<typeof playerRanksSchema>;
export type MysqlConfig = Infer<typeof mysqlSchema>;
