import { type Infer, setting, table, type ValueType } from "../../formats/settings/schema.ts";
import { exactText, parsedText } from "../../formats/settings/types.ts";

/** Without a slash at its end. */
export const webAddress: ValueType<string> = parsedText(
  "URL",
  (text) => (/^https?:$/.test(URL.parse(text)?.protocol ?? "") ? text.replace(/\/+$/, "") : undefined),
  "must be a URL that starts with https:// or http://",
);

export const sourcesSchema = table(
  { comment: "Where releases and plugins are looked up. Change these only for a mirror." },
  {
    github: setting(webAddress, {
      comment: "GitHub's API, for Oxide and Carbon.",
      default: "https://api.github.com",
    }),
    githubDownloads: setting(webAddress, {
      comment: "Where Oxide is downloaded from while that API does not answer.",
      default: "https://github.com",
    }),
    githubToken: setting(exactText, {
      comment: "A token with no scopes, if others use up this address's 60 requests an hour.",
      optional: true,
      secret: true,
      example: "${GITHUB_TOKEN}",
    }),
    umod: setting(webAddress, {
      comment: "uMod, for plugins, and for Oxide and Steam builds when the first source fails.",
      default: "https://umod.org",
    }),
    codefling: setting(webAddress, { comment: "Codefling, for plugins.", default: "https://codefling.com" }),
    serverarmour: setting(webAddress, {
      comment: "ServerArmour, for plugins of other marketplaces.",
      default: "https://serverarmour.com",
    }),
  },
);

export type SourcesConfig = Infer<typeof sourcesSchema>;
