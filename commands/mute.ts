import { command } from "../src/dispatch/command.ts";
import { sanctionOptions } from "./options/sanction.ts";
import { handledView } from "./views/cases.ts";

export const mute = command({
  name: "mute",
  description: "Mute a player on all your servers, or on one",
  permission: "moderation.mute",
  options: sanctionOptions,
  run: async ({ actor, args }, { sanctions, serverName }) =>
    handledView(await sanctions.impose(actor, "mute", args), serverName),
});
