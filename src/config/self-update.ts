import { setting, table } from "../formats/settings/schema.ts";
import { duration, matching } from "../formats/settings/types.ts";

/** What is fetched from there is run, so nobody on the way may be able to change it. */
export const TRUSTED_URL = /^(https:\/\/[^\s/]+|http:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?)(\/\S*)?$/;

export const selfUpdateSchema = table(
  {
    comment: "Lets Garrison update itself. Without this table it never looks for a release.",
    validate: ({ every }) => (every < 60_000 ? [{ path: ["every"], message: "must be at least 1m" }] : []),
  },
  {
    source: setting(matching("URL", TRUSTED_URL, "must be an https address"), {
      comment: "A GitHub API address of a latest release, or a JSON file with version, url and sha256.",
      example: "https://example.com/garrison/latest.json",
    }),
    every: setting(duration, { comment: "How often to look.", default: "6h" }),
  },
);
