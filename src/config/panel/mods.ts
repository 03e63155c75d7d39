import { setting, table, tableList } from "../../formats/settings/schema.ts";
import { flag, list, matching, text } from "../../formats/settings/types.ts";

export const SHA256: RegExp = /^[\da-f]{64}$/i;

const companionSchema = table(
  { comment: "For Schedule I only: a client mod that one of the server's mods declares as its companion." },
  {
    modId: setting(text, { comment: "The id that both halves share.", example: "author.some-mod" }),
    displayName: setting(text, {
      comment: "The name that players are told.",
      optional: true,
      example: "Some Mod",
    }),
    required: setting(flag, { comment: "Whether players need it to join.", default: true }),
    minVersion: setting(text, {
      comment: "The lowest version that may join.",
      optional: true,
      example: "1.2.0",
    }),
    pinnedSha256: setting(list(matching("SHA-256", SHA256, "must be a SHA-256 hash of 64 hex digits")), {
      comment: "The hashes that the server mod itself pins for strict mode.",
      default: [],
    }),
  },
);

export const modsSchema = table(
  { comment: "For Schedule I only: client mods." },
  { companions: tableList(companionSchema) },
);
