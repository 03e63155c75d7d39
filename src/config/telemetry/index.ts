import { DAY } from "../../core/clock.ts";
import {
  type Complaint,
  type Infer,
  namedTables,
  optional,
  setting,
  table,
} from "../../formats/settings/schema.ts";
import { discordId, duration, integer, matching, text } from "../../formats/settings/types.ts";
import { webAddress } from "../maintenance/sources.ts";

const posthogSchema = table(
  { comment: "Forwards this applicant's events to PostHog, once they are stored." },
  {
    apiKey: setting(text, { comment: "The project's key.", secret: true, example: "${POSTHOG_KEY}" }),
    host: setting(webAddress, {
      comment: "Where PostHog takes events.",
      default: "https://us.i.posthog.com",
    }),
  },
);

const applicantSchema = table(
  {
    comment: "A mod that may send telemetry, under its applicant id in any case.",
    validate: ({ retention }): Complaint[] =>
      retention !== undefined && retention < DAY
        ? [{ path: ["retention"], message: 'must be a day or more, such as "90d"' }]
        : [],
  },
  {
    token: setting(matching("text", /^[!-~]+$/, "must be letters, digits and punctuation, with no spaces"), {
      comment: "A bearer token that its batches must carry.",
      optional: true,
      secret: true,
      example: "${SOME_MOD_TOKEN}",
    }),
    rateLimit: setting(integer(1, 100_000_000), {
      comment: "The most batches that each node takes in a minute, from all installs together.",
      optional: true,
      example: 6000,
    }),
    retention: setting(duration, {
      comment: "How long its events are kept. Without it, for ever.",
      optional: true,
      example: "90d",
    }),
    channel: setting(discordId, {
      comment: "Where its errors are announced, if not in the staff log.",
      optional: true,
      example: "100000000000000024",
    }),
    versionProperty: setting(text, {
      comment: "The event property that holds the mod's own version.",
      default: "mod_version",
    }),
    spikeMinimum: setting(integer(2, 100_000_000), {
      comment: "How often one error must occur within an hour to count as a spike.",
      default: 20,
    }),
    posthog: optional(posthogSchema),
  },
);

function twins(ids: readonly string[]): Complaint[] {
  return ids.flatMap((id) => {
    const first = ids.find((other) => other.toLowerCase() === id.toLowerCase());
    const message = `is the same applicant as "${first}", since case does not count. Remove one`;
    return first === id ? [] : [{ path: ["applicants", id], message }];
  });
}

const telemetrySchema = table(
  {
    comment: "Telemetry from mods that use RitsuLib.",
    validate: ({ applicants }) => twins([...applicants.keys()]),
  },
  {
    maxBodyMb: setting(integer(1, 128), {
      comment: "The largest batch in megabytes, before and after decompression.",
      default: 16,
    }),
    applicants: namedTables(applicantSchema, {
      exampleName: "author.some-mod",
      names: { pattern: /^\P{C}{1,100}$/u, rule: "an applicant id is up to 100 printable characters" },
    }),
  },
);

export type ApplicantConfig = Infer<typeof applicantSchema>;
export type TelemetryConfig = Infer<typeof telemetrySchema>;

/** Tables at the top of the file. */
export const telemetrySettings = { telemetry: telemetrySchema };

/** Keys and tables of each server. */
export const telemetryServerSettings = {};
