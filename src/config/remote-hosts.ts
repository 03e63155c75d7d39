import { type Complaint, type Infer, setting, table } from "../formats/settings/schema.ts";
import { exactText, flag, integer, list, matching, parsedText, text } from "../formats/settings/types.ts";
import { hostName } from "./host-name.ts";
import { webAddress } from "./maintenance/sources.ts";

/** Takes the whole line that `ssh-keygen -l` prints, too. */
const fingerprint = parsedText(
  "fingerprint",
  (line) => /(?:^|\s)(SHA256:[A-Za-z\d+/]{43})=?(?:\s|$)/.exec(line)?.[1],
  "must be a fingerprint that starts with SHA256:. Leave it out, and garrison check shows the machine's",
);

export const sshSchema = table(
  {
    comment: 'For type = "ssh": the login on the other machine.',
    validate({ key, keyFile, password }): Complaint[] {
      if (key && keyFile) return [{ path: ["key"], message: "is given twice. Keep key or keyFile" }];
      if (key || keyFile || password) return [];
      return [{ path: ["keyFile"], message: "is missing. Give a keyFile, a key or a password" }];
    },
  },
  {
    host: setting(hostName, { comment: "The machine.", example: "rust.example.com" }),
    port: setting(integer(1, 65535), { comment: "Its SSH port.", default: 22 }),
    user: setting(text, { comment: "The login, which should be the game's own user.", example: "rust" }),
    keyFile: setting(text, {
      comment: "The private key's file, on Garrison's machine.",
      optional: true,
      example: "~/.ssh/id_ed25519",
    }),
    key: setting(exactText, {
      comment: "The private key itself, in place of keyFile.",
      optional: true,
      secret: true,
      example: "${MAIN_SSH_KEY}",
    }),
    passphrase: setting(exactText, {
      comment: "The key's passphrase.",
      optional: true,
      secret: true,
      example: "${MAIN_SSH_PASSPHRASE}",
    }),
    password: setting(exactText, {
      comment: "The login's password, if it has no key.",
      optional: true,
      secret: true,
      example: "${MAIN_SSH_PASSWORD}",
    }),
    hostKey: setting(list(fingerprint), {
      comment: "The machine's fingerprint, which garrison check shows. Garrison logs in to no other.",
      default: [],
    }),
    shell: setting(flag, { comment: "False for a host that offers only SFTP.", default: true }),
    dataDirectory: setting(matching("path", /^~?\//, "must start with / or ~/"), {
      comment: "Garrison's own folder on the machine, which holds the staging copy of the game.",
      default: "~/.garrison",
    }),
  },
);

export const pterodactylSchema = table(
  { comment: 'For type = "pterodactyl": the Pterodactyl or Pelican panel.' },
  {
    url: setting(webAddress, { comment: "The panel's address.", example: "https://panel.example.com" }),
    apiKey: setting(matching("key", /^[!-~]+$/, "must be the key as the panel showed it, with no spaces"), {
      comment: "A key from API Credentials, in the account's settings.",
      secret: true,
      example: "${PANEL_API_KEY}",
    }),
    server: setting(matching("id", /^[\w-]+$/, "must be the id after /server/ in the panel's address bar"), {
      comment: "The server's id, which follows /server/ in the panel's address bar.",
      example: "1a7ce997",
    }),
    backups: setting(integer(0, 100), {
      comment: "How many of the panel's own backups Garrison keeps, beside those in the server's folder.",
      default: 1,
    }),
  },
);

export type SshConfig = Infer<typeof sshSchema>;
export type PterodactylConfig = Infer<typeof pterodactylSchema>;
