import { command } from "../src/dispatch/command.ts";
import { sanctionOptions } from "./options/sanction.ts";
import { handledView } from "./views/cases.ts";

export const ban = command({
  name: "ban",
  description: "Ban a player on all your servers, or on one",
  permission: "moderation.ban",
  options: sanctionOptions,
  run: async ({ actor, args }, { sanctions, serverName }) =>
    handledView(await sanctions.impose(actor, "ban", args), serverName),
});
